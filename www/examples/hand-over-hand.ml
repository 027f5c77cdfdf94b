(* Each node's lock guards its own count. Remove the mark to get a false alarm. *)
type node = { lock : Mutex.t; mutable count : int; next : node option }
  [@@existential]

let rec build n =
  if n = 0 then None
  else Some { lock = Mutex.create (); count = 0; next = build (n - 1) }

let rec walk held = function
  | None -> Mutex.unlock held
  | Some node ->
    Mutex.lock node.lock;
    Mutex.unlock held;
    node.count <- node.count + 1;
    walk node.lock node.next

let entry = Mutex.create ()
let nodes = build 2
let visit () = Mutex.lock entry; walk entry nodes
let () = ignore (Thread.create visit ()); visit ()
