(* Signal expressions and their meaning: sections 2 and 3 of Orlarey and Jouvelot (2016). *)
From Coq Require Import ZArith QArith Qround List Bool.
From Mrsem Require Import Numbers.
Import ListNotations.
Open Scope Q_scope.

(* ---- Syntax (Definition 6) ---- *)

(* An input I_n, or a recursive signal X_i. *)
Definition name := nat.

Inductive expr :=
| Const (c : number)
| Name (x : name)
| Op (o : operator) (e1 e2 : expr)
| Delay (e1 e2 : expr)
| Mem (e1 : expr) (* e1', a delay of one sample at any rate *)
| Up (n : positive) (e1 : expr)
| Down (n : positive) (e1 : expr)
| Vectorize (n : positive) (e1 : expr)
| Serialize (e1 : expr)
| Concat (e1 e2 : expr)
| Index (e1 e2 : expr).

(* The lengths of a sample's dimensions, outermost first; [] for a scalar. *)
Definition shape := list positive.

Record program := {
  definitions : list (option expr); (* D, by name; None for an input *)
  outputs : list expr;
  name_kind : name -> kind;
  name_shape : name -> shape;
}.

Definition definition (P : program) (x : name) := nth x (definitions P) None.

(* ---- Time (Definition 1) ---- *)

Definition of_positive (n : positive) : Q := inject_Z (Zpos n).

(* k / r, and its inverse ⌊t r⌋. *)
Definition time_of (r : Q) (k : Z) : Q := inject_Z k / r.
Definition tick (r t : Q) : Z := Qfloor (t * r).

(* t ∈ Tr *)
Definition in_domain (r t : Q) : bool := Qeq_bool (inject_Z (tick r t)) (t * r).

(* ---- Signals (Definitions 2 and 4) ---- *)

(* One number of a sample is named by an index for each dimension. *)
Definition position := list Z.

Fixpoint in_shape (s : shape) (p : position) : bool :=
  match s, p with
  | [], [] => true
  | n :: s, i :: p => (0 <=? i)%Z && (i <? Zpos n)%Z && in_shape s p
  | _, _ => false
  end.

(* None is ⊥. *)
Definition signal := Q -> position -> option number.

(* ⊥ outside Tr, zero before time 0, and f from then on. *)
Definition sampled (r : Q) (s : shape) (f : signal) : signal := fun t p =>
  if in_domain r t && in_shape s p then (if Qle_bool 0 t then f t p else Some zero) else None.

Notation "v <- a ;; b" := (match a with Some v => b | None => None end)
  (at level 61, a at next level, right associativity).

(* Sample k of each name. *)
Definition environment := name -> Z -> position -> option number.
Definition inputs := name -> Z -> position -> number.

Section Meaning.
  Variable P : program.

  (* ---- The decorations of an expression. Rules.v says when they fit together. ---- *)

  Definition join_kinds (a b : kind) := match a with IntKind => b | FloatKind => FloatKind end.

  Fixpoint kind_of (e : expr) : kind :=
    match e with
    | Const (Int _) => IntKind
    | Const (Float _) | Op Div _ _ => FloatKind
    | Name x => name_kind P x
    | Op _ e1 e2 | Concat e1 e2 => join_kinds (kind_of e1) (kind_of e2)
    | Delay e1 _ | Mem e1 | Up _ e1 | Down _ e1 | Vectorize _ e1 | Serialize e1 | Index e1 _ =>
        kind_of e1
    end.

  Definition outer (s : shape) : positive := hd 1%positive s.

  Fixpoint shape_of (e : expr) : shape :=
    match e with
    | Const _ => []
    | Name x => name_shape P x
    | Op _ e1 _ | Delay e1 _ | Mem e1 | Up _ e1 | Down _ e1 => shape_of e1
    | Vectorize n e1 => n :: shape_of e1
    | Serialize e1 | Index e1 _ => tl (shape_of e1)
    | Concat e1 e2 => (outer (shape_of e1) + outer (shape_of e2))%positive :: tl (shape_of e1)
    end.

  Definition length_of (e : expr) : positive := outer (shape_of e).

  (* The rate of each name. *)
  Variable Δ : name -> Q.

  Fixpoint rate_of (e : expr) : Q :=
    match e with
    | Const _ => 1
    | Name x => Δ x
    | Op _ e1 _ | Delay e1 _ | Mem e1 | Concat e1 _ | Index e1 _ => rate_of e1
    | Up n e1 => of_positive n * rate_of e1
    | Serialize e1 => of_positive (length_of e1) * rate_of e1
    | Down n e1 | Vectorize n e1 => rate_of e1 / of_positive n
    end.

  (* ---- The equations of section 3.2 ----
     By our rulings, a negative delay is 0 and an index is clamped. *)

  Fixpoint meaning (ρ : environment) (e : expr) : signal :=
    let r := rate_of e in
    let s := meaning ρ in
    sampled r (shape_of e) (fun t p =>
      match e with
      | Const c => Some c
      | Name x => ρ x (tick r t) p
      | Op o e1 e2 => a <- s e1 t p ;; b <- s e2 t p ;; Some (arithmetic (kind_of e) o a b)
      | Delay e1 e2 => d <- s e2 t [] ;; s e1 (t - time_of r (Z.max 0 (to_int d))) p
      | Mem e1 => s e1 (t - time_of r 1) p
      | Up _ e1 => let r1 := rate_of e1 in s e1 (time_of r1 (tick r1 t)) p
      | Down _ e1 => s e1 t p
      | Vectorize n e1 => s e1 (t - time_of (rate_of e1) (Zpos n - 1 - hd 0%Z p)) (tl p)
      | Serialize e1 =>
          let r1 := rate_of e1 in
          s e1 (time_of r1 (tick r1 t)) ((tick r t mod Zpos (length_of e1))%Z :: p)
      | Concat e1 e2 =>
          let i := hd 0%Z p in
          let n1 := Zpos (length_of e1) in
          if (i <? n1)%Z then s e1 t p else s e2 t ((i - n1)%Z :: tl p)
      | Index e1 e2 =>
          i <- s e2 t [] ;; s e1 t (clamp 0 (Zpos (length_of e1) - 1) (to_int i) :: p)
      end).

  (* S(I_n) = a(I_n), and S(X_i) = S(D(X_i)). *)
  Definition equations (a : inputs) (ρ : environment) : environment := fun x k p =>
    match definition P x with
    | Some e => meaning ρ e (time_of (Δ x) k) p
    | None => Some (a x k p)
    end.

  Definition solves (a : inputs) (ρ : environment) := forall x k p, ρ x k p = equations a ρ x k p.
End Meaning.

(* ---- Causality (section 3.3) ---- *)

Fixpoint at_least_one (e : expr) : bool :=
  match e with
  | Const c => (1 <=? to_int c)%Z
  | Up _ e1 | Down _ e1 => at_least_one e1
  | _ => false
  end.

(* x occurs in e other than under a delay that is plainly of one sample or more. *)
Fixpoint undelayed (x : name) (e : expr) : Prop :=
  match e with
  | Const _ | Mem _ => False
  | Name y => x = y
  | Delay e1 e2 => (at_least_one e2 = false /\ undelayed x e1) \/ undelayed x e2
  | Op _ e1 e2 | Concat e1 e2 | Index e1 e2 => undelayed x e1 \/ undelayed x e2
  | Up _ e1 | Down _ e1 | Vectorize _ e1 | Serialize e1 => undelayed x e1
  end.

(* Every loop goes through such a delay. *)
Definition causal (P : program) := exists rank : name -> nat,
  forall x e y, definition P x = Some e -> undelayed y e -> (rank y < rank x)%nat.
