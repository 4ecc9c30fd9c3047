(* Rate inference: section 5 of the 2016 paper, with Figure 5 as corrected in docs/slips.md. *)
From Coq Require Import ZArith List Bool.
From Mrsem Require Import Numbers Signals.
Import ListNotations.
Open Scope Z_scope.

(* Δ^v. A union keeps both lists, so the test that they are joinable is made once, at the end. *)
Record rates := { entries : list (name * Z); scalable : bool }.

(* n Δ (Definition 26) *)
Definition scaled (n : Z) (D : rates) : rates :=
  Build_rates (map (fun '(x, r) => (x, n * r)) (entries D)) (scalable D).

(* (m / r)^v with m = lcm(r, n) *)
Definition factor (D : rates) (r n : Z) : Z := if scalable D then Z.lcm r n / r else 1.

(* ⟨Δ^v, r⟩ *)
Definition local := (rates * Z)%type.

(* Definitions 32 and 39: the sum of two environments, in which r1 and r2 are one rate. *)
Definition pair (L1 L2 : local) : option local :=
  let (D1, r1) := L1 in
  let (D2, r2) := L2 in
  let f1 := factor D1 r1 r2 in
  let f2 := factor D2 r2 r1 in
  if f1 * r1 =? f2 * r2
  then Some (Build_rates (entries (scaled f1 D1) ++ entries (scaled f2 D2))
                         (scalable D1 && scalable D2), f1 * r1)
  else None.

(* Definition 37 *)
Definition slower (n : positive) (L : local) : option local :=
  let (D, r) := L in
  let f := factor D r (Zpos n) in
  if (f * r) mod Zpos n =? 0 then Some (scaled f D, f * r / Zpos n) else None.

(* Definition 36 *)
Definition faster (n : positive) (L : local) : option local := Some (fst L, Zpos n * snd L).

Section Inference.
  Variable P : program.

  (* E → ⟨Δ^v, r⟩ (Definitions 34 to 38) *)
  Fixpoint local_rate (e : expr) : option local :=
    match e with
    | Const _ => Some (Build_rates [] false, 1)
    | Name x => Some (Build_rates [(x, 1)] true, 1)
    | Mem e1 => local_rate e1
    | Up n e1 => L <- local_rate e1 ;; faster n L
    | Serialize e1 => L <- local_rate e1 ;; faster (length_of P e1) L
    | Down n e1 | Vectorize n e1 => L <- local_rate e1 ;; slower n L
    | Op _ e1 e2 | Delay e1 e2 | Concat e1 e2 | Index e1 e2 =>
        L1 <- local_rate e1 ;; L2 <- local_rate e2 ;; pair L1 L2
    end.

  Definition lookup (x : name) (l : list (name * Z)) : option Z :=
    option_map snd (find (fun entry => Nat.eqb (fst entry) x) l).

  (* The rates that two environments give to a name that they share. *)
  Fixpoint shared (l1 l2 : list (name * Z)) : option (Z * Z) :=
    match l1 with
    | [] => None
    | (x, r1) :: rest => match lookup x l2 with Some r2 => Some (r1, r2) | None => shared rest l2 end
    end.

  (* Adds D to independent environments, and keeps them independent. *)
  Fixpoint absorb (D : rates) (Rs : list rates) : option (list rates) :=
    match Rs with
    | [] => Some [D]
    | R :: rest =>
        match shared (entries D) (entries R) with
        | Some (r1, r2) => sum <- pair (D, r1) (R, r2) ;; absorb (fst sum) rest
        | None => others <- absorb D rest ;; Some (R :: others)
        end
    end.

  Fixpoint combine_all (L : list expr) : option (list rates) :=
    match L with
    | [] => Some []
    | e :: rest => this <- local_rate e ;; Rs <- combine_all rest ;; absorb (fst this) Rs
    end.

  (* The correction: X - D(X) has a rate exactly when X has that of its definition. *)
  Definition equated : list expr :=
    flat_map (fun x => match definition P x with
                       | Some e => [Op (Ring Sub) (Name x) e]
                       | None => []
                       end) (seq 0 (length (definitions P))).

  Definition infer : option (name -> Z) :=
    Rs <- combine_all (outputs P ++ equated) ;;
    let all := flat_map entries Rs in
    let Δ x := match lookup x all with Some r => r | None => 1 end in
    if forallb (fun '(x, r) => Δ x =? r) all then Some Δ else None.
End Inference.
