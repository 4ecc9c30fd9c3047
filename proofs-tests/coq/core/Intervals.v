(* The intervals of sample types (Definitions 8 to 18 of the 2016 paper), on the arithmetic as it is
   executed. The rules for ⋆ are those of typing/intervals/arithmetic.c. *)
From Coq Require Import ZArith List Bool.
From Flocq Require Import BinarySingleNaN.
From Mrsem Require Import Numbers Signals.
Import ListNotations.
Open Scope Z_scope.

(* ---- Doubles ---- *)

(* The ends may be infinite. A zero stands for both signs. *)
Record floats := { low : double; high : double; may_be_nan : bool }.

Definition has_double (J : floats) (x : double) : bool :=
  if is_nan x then may_be_nan J else Bleb (low J) x && Bleb x (high J).

Definition widen (x : double) (J : floats) : floats :=
  if is_nan x then Build_floats (low J) (high J) true
  else Build_floats (if Bleb (low J) x then low J else x)
                    (if Bleb x (high J) then high J else x) (may_be_nan J).

Definition hull : list double -> floats :=
  fold_right widen (Build_floats (B754_infinity false) (B754_infinity true) false).

(* The ends of J's negative part and of its positive part, and its NaN. *)
Definition ends (J : floats) : list double :=
  filter (has_double J) [low J; high J; B754_zero true; B754_zero false; B754_nan].

Definition float_rule (o : operator) (A B : floats) : floats :=
  hull (flat_map (fun a => map (on_doubles o a) (ends B)) (ends A)).

(* ---- Ints ---- *)

Definition ints := (Z * Z)%type.
Definition has_int (I : ints) (z : Z) := fst I <= z <= snd I.
Definition any_int : ints := (int_min, int_max).
Definition join_ints (I J : ints) : ints := (Z.min (fst I) (fst J), Z.max (snd I) (snd J)).

(* mrsem computes the ends in doubles, so it gives up on a wide product past 2^52. *)
Definition wrapped (l h : Z) : ints :=
  let shift := l - wrap l in
  if ((Z.abs l <? 2 ^ 52) || (l =? h)) && (h - shift <=? int_max)
  then (l - shift, h - shift) else any_int.

Definition corners (o : ring_operator) (A B : ints) : ints :=
  let f := on_integers o in
  let (a, a') := A in
  let (b, b') := B in
  wrapped (Z.min (Z.min (f a b) (f a b')) (Z.min (f a' b) (f a' b')))
          (Z.max (Z.max (f a b) (f a b')) (Z.max (f a' b) (f a' b'))).

Definition by_sign (I : ints) : list ints :=
  filter (fun J => fst J <=? snd J) [(fst I, Z.min (snd I) (-1)); (Z.max (fst I) 0, snd I)].

Definition int_rule (o : ring_operator) (A B : ints) : ints :=
  fold_right join_ints (int_max, int_min)
    (flat_map (fun a => map (corners o a) (by_sign B)) (by_sign A)).

(* ---- int[l, h] and float[l, h]. All the numbers of a vector share one. ---- *)

Inductive interval := Ints (I : ints) | Floats (J : floats).

Definition within (T : interval) (v : number) : Prop :=
  match T, v with
  | Ints R, Int z => has_int R z
  | Ints _, Float _ => False
  | Floats J, _ => has_double J (to_float v) = true
  end.

Definition as_floats (T : interval) : floats :=
  match T with
  | Ints (l, h) => Build_floats (double_of l 0) (double_of h 0) false
  | Floats J => J
  end.

Definition point (v : number) : interval :=
  match v with Int z => Ints (z, z) | Float f => Floats (hull [f]) end.

(* T ⊔ U *)
Definition join (T U : interval) : interval :=
  match T, U with
  | Ints R, Ints R' => Ints (join_ints R R')
  | _, _ => Floats (hull (ends (as_floats T) ++ ends (as_floats U)))
  end.

Definition includes (T U : interval) : bool :=
  match T, U with
  | Ints R, Ints R' => (fst R <=? fst R') && (snd R' <=? snd R)
  | Ints _, Floats _ => false
  | Floats J, _ => forallb (has_double J) (ends (as_floats U))
  end.

(* T ⋆ U *)
Definition operate (k : kind) (o : operator) (T U : interval) : interval :=
  match k, o, T, U with
  | IntKind, Ring r, Ints A, Ints B => Ints (int_rule r A B)
  | IntKind, Ring _, _, _ => Ints any_int
  | _, _, _, _ => Floats (float_rule o (as_floats T) (as_floats U))
  end.

Section Rules.
  Variable P : program.
  Variable Ω : name -> interval.

  Fixpoint interval_of (e : expr) : interval :=
    match e with
    | Const c => point c
    | Name x => Ω x
    | Op o e1 e2 => operate (kind_of P e) o (interval_of e1) (interval_of e2)
    | Delay e1 _ | Mem e1 => join (interval_of e1) (point zero)
    | Vectorize 1 e1 => interval_of e1
    | Vectorize _ e1 => join (interval_of e1) (point zero) (* corrected *)
    | Concat e1 e2 => join (interval_of e1) (interval_of e2)
    | Up _ e1 | Down _ e1 | Serialize e1 | Index e1 _ => interval_of e1
    end.

  (* The test of typing/kernel/loop.c: one sweep of the rules comes back inside Ω. *)
  Definition kernel_accepts :=
    forall x e, definition P x = Some e -> includes (Ω x) (interval_of e) = true.

  Definition inputs_within (a : inputs) :=
    forall x k p, definition P x = None -> 0 <= k -> within (Ω x) (a x k p).
End Rules.
