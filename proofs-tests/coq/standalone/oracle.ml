(* Answers extracted_laws.c with the definitions extracted from Coq: one line of words for each line
   of words. Nothing here knows what a program means; it converts, and remembers samples. *)
module E = Extracted

let rec positive (n : int) : E.positive =
  if n = 1 then XH else if n land 1 = 1 then XI (positive (n / 2)) else XO (positive (n / 2))

let z (n : int) : E.z = if n = 0 then Z0 else if n > 0 then Zpos (positive n) else Zneg (positive (-n))
let rec nat (n : int) : E.nat = if n = 0 then O else S (nat (n - 1))

let rec of_positive : E.positive -> int = function
  | XH -> 1
  | XO p -> 2 * of_positive p
  | XI p -> (2 * of_positive p) + 1

let of_z : E.z -> int = function Z0 -> 0 | Zpos p -> of_positive p | Zneg p -> -of_positive p
let rec of_nat : E.nat -> int = function O -> 0 | S n -> 1 + of_nat n

let double (x : float) : E.double0 =
  match classify_float x with
  | FP_nan -> B754_nan
  | FP_infinite -> B754_infinity (x < 0.)
  | FP_zero -> B754_zero (Float.sign_bit x)
  | FP_normal | FP_subnormal ->
      let fraction, exponent = frexp x in
      E.double_of (z (int_of_float (ldexp fraction 53))) (z (exponent - 53))

let of_double : E.double0 -> float =
  let signed negative x = if negative then -.x else x in
  function
  | B754_nan -> nan
  | B754_infinity negative -> signed negative infinity
  | B754_zero negative -> signed negative 0.
  | B754_finite (negative, m, e) -> signed negative (ldexp (float (of_positive m)) (of_z e))

(* ---- Reading a question. A list is its length and its items; an expression is in prefix form. *)

type words = string Queue.t

let read_float (words : words) : float = float_of_string (Queue.pop words)
let read_int (words : words) : int = int_of_float (read_float words)

let read_list (read : words -> 'a) (words : words) : 'a list =
  let rec items n = if n = 0 then [] else let item = read words in item :: items (n - 1) in
  items (read_int words)

let operator : string -> E.operator = function
  | "+" -> Ring Add
  | "-" -> Ring Sub
  | "*" -> Ring Mul
  | "/" -> Div
  | word -> failwith ("not in the core: " ^ word)

let rec read_expr (words : words) : E.expr =
  let sized make = let n = positive (read_int words) in make n (read_expr words) in
  let binary make = let a = read_expr words in make a (read_expr words) in
  match Queue.pop words with
  | "int" -> Const (Int (z (read_int words)))
  | "float" -> Const (Float (double (read_float words)))
  | "name" -> Name (nat (read_int words))
  | "mem" -> Mem (read_expr words)
  | "serialize" -> Serialize (read_expr words)
  | "up" -> sized (fun n e -> E.Up (n, e))
  | "down" -> sized (fun n e -> E.Down (n, e))
  | "vectorize" -> sized (fun n e -> E.Vectorize (n, e))
  | "@" -> binary (fun a b -> E.Delay (a, b))
  | "#" -> binary (fun a b -> E.Concat (a, b))
  | "index" -> binary (fun a b -> E.Index (a, b))
  | word -> binary (fun a b -> E.Op (operator word, a, b))

let read_name (words : words) : E.kind * E.expr option =
  match Queue.pop words with
  | "int" -> (IntKind, None)
  | "float" -> (FloatKind, None)
  | _ -> (IntKind, Some (read_expr words))

(* A recursive name is an int unless its definition makes it a float. *)
let read_program (words : words) : E.program =
  let names = read_list read_name words in
  let outputs = read_list read_expr words in
  let rec settle kinds =
    let program : E.program =
      { definitions = List.map snd names; outputs; name_shape = (fun _ -> []);
        name_kind = (fun x -> List.nth kinds (of_nat x)) } in
    let next = List.map (fun (kind, e) -> Option.fold ~none:kind ~some:(E.kind_of program) e) names in
    if next = kinds then program else settle next
  in
  settle (List.map fst names)

(* ---- The answers, each a list of numbers ---- *)

let ratio (q : E.q) : float = float (of_z q.qnum) /. float (of_positive q.qden)

(* The rates of the names and of the outputs, or nothing. *)
let rates (words : words) : float list =
  let program = read_program words in
  let names = List.mapi (fun x _ -> E.Name (nat x)) program.definitions in
  match E.infer program with
  | None -> []
  | Some delta -> List.map (fun e -> ratio (E.rate_of program (E.rational delta) e)) (names @ program.outputs)

let rec positions : E.shape -> E.position list = function
  | [] -> [ [] ]
  | n :: inner ->
      List.concat (List.init (of_positive n) (fun i -> List.map (List.cons (z i)) (positions inner)))

(* After the program: a cycle of values for each name, and how many samples of each output. *)
let samples (words : words) : float list =
  let program = read_program words in
  let cycles = Array.of_list (read_list (fun w -> Array.of_list (read_list read_float w)) words) in
  let counts = read_list read_int words in
  let delta = E.rational (Option.get (E.infer program)) in
  let inputs x k _ : E.number =
    let cycle = cycles.(of_nat x) in
    let value = cycle.(of_z k mod Array.length cycle) in
    if program.name_kind x = IntKind then Int (z (int_of_float value)) else Float (double value)
  in
  (* It solves the equations, so by exactly_one_meaning it is the meaning. *)
  let known = Hashtbl.create 256 in
  let rec solution x k p =
    let key = (of_nat x, of_z k) in
    if not (Hashtbl.mem known key) then
      Hashtbl.add known key (E.equations program delta inputs solution x k p);
    Hashtbl.find known key
  in
  let sample e k p =
    let t = E.time_of (E.rate_of program delta e) (z k) in
    of_double (E.to_float (Option.get (E.meaning program delta solution e t p)))
  in
  let output e count =
    List.concat (List.init count (fun k -> List.map (sample e k) (positions (E.shape_of program e))))
  in
  List.concat (List.map2 output program.outputs counts)

(* An interval is its two ends, and 1 if it has NaN. *)
let interval_rule (is_int : bool) (words : words) : float list =
  let o = operator (Queue.pop words) in
  let read () = List.map (fun () -> read_float words) [ (); (); () ] in
  let a = read () in
  match (is_int, o, a, read ()) with
  | true, Ring o, [ l; h; _ ], [ l'; h'; _ ] ->
      let ints l h = (z (int_of_float l), z (int_of_float h)) in
      let l, h = E.int_rule o (ints l h) (ints l' h') in
      [ float (of_z l); float (of_z h); 0. ]
  | false, _, [ l; h; n ], [ l'; h'; n' ] ->
      let floats l h n : E.floats = { low = double l; high = double h; may_be_nan = n = 1. } in
      let result = E.float_rule o (floats l h n) (floats l' h' n') in
      [ of_double result.low; of_double result.high; (if result.may_be_nan then 1. else 0.) ]
  | _ -> failwith "no such rule"

(* For the signals a, b and x: a ⊗ b, x ↓ a, and a running sum of x on demand of a. *)
let clocks (words : words) : float list =
  let signals = Array.of_list (read_list (read_list read_float) words) in
  let ticks = List.length signals.(0) in
  let stream i t = List.nth signals.(i) (of_nat t) in
  let clock i t = stream i t <> 0. in
  let first count f = List.init count (fun t -> f (nat t)) in
  let rec sum x t = x t +. match t with E.O -> 0. | S before -> sum x before in
  let now = nat (ticks - 1) in
  first ticks (fun t -> if E.compose (clock 0) (clock 1) t then 1. else 0.)
  @ first (of_nat (E.count (clock 0) now)) (E.sample 0. (stream 2) (clock 0) now)
  @ first ticks (E.ondemand 0. 0. sum (clock 0) (stream 2))

let answer (words : words) : float list =
  match Queue.pop words with
  | "rates" -> rates words
  | "samples" -> samples words
  | "ints" -> interval_rule true words
  | "floats" -> interval_rule false words
  | "clocks" -> clocks words
  | word -> failwith ("no such question: " ^ word)

let () =
  try
    while true do
      let words = List.filter (( <> ) "") (String.split_on_char ' ' (read_line ())) in
      List.iter (Printf.printf "%h ") (answer (Queue.of_seq (List.to_seq words)));
      print_newline ()
    done
  with End_of_file -> ()
