(* Each handler gets only its own event, but the analysis cannot tell.
   Press Suggest, under the program. *)
type callback = { handler : int -> int; event : int }

let on_key code = code + 1
let on_click button = button * 2
let queue =
  [ { handler = on_key; event = 65 };
    { handler = on_click; event = 3 } ]
let fire { handler; event } = print_int (handler event)
let () = List.iter fire queue
