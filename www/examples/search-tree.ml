(* One `insert` builds two trees. Click a `+`: it gets only its own tree's keys. *)
type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree

let rec insert x = function
  | Leaf -> Node (Leaf, x, Leaf)
  | Node (l, y, r) when x < y -> Node (insert x l, y, r)
  | Node (l, y, r) -> Node (l, y, insert x r)
let root = function Leaf -> 0 | Node (_, key, _) -> key

let ages = insert 31 (insert 7 Leaf)
let years = insert 1997 (insert 2006 Leaf)
let () = Printf.printf "%d %d" (root ages + 1) (root years - 1900)
