(* Numbers as they are executed: ints of 32 bits that wrap, and IEEE 754 doubles. *)
From Coq Require Import ZArith.
From Flocq Require Import Core BinarySingleNaN.
Open Scope Z_scope.

Definition double := binary_float 53 1024.
#[global] Instance double_precision : Prec_gt_0 53 := eq_refl.
#[global] Instance double_exponent : Prec_lt_emax 53 1024 := eq_refl.

Inductive kind := IntKind | FloatKind.
Inductive number := Int (z : Z) | Float (f : double).

(* Every signal's value before time 0. An int is also a float, as in Definition 9. *)
Definition zero := Int 0.

Definition int_min := -2147483648.
Definition int_max := 2147483647.
Definition word := 4294967296.
Definition wrap (z : Z) := (z - int_min) mod word + int_min.
Definition clamp (low high z : Z) := Z.max low (Z.min high z).

(* m * 2^e, rounded. *)
Definition double_of (m e : Z) : double := binary_normalize 53 1024 _ _ mode_NE m e false.

Definition to_float (v : number) : double :=
  match v with Int z => double_of z 0 | Float f => f end.

(* Toward zero. It saturates, and NaN gives 0. *)
Definition to_int (v : number) : Z :=
  match v with
  | Int z => z
  | Float (B754_infinity negative) => if negative then int_min else int_max
  | Float f => clamp int_min int_max (Btrunc f)
  end.

(* Division is apart, since it gives a float even between ints. *)
Inductive ring_operator := Add | Sub | Mul.
Inductive operator := Ring (o : ring_operator) | Div.

Definition on_integers (o : ring_operator) : Z -> Z -> Z :=
  match o with Add => Z.add | Sub => Z.sub | Mul => Z.mul end.

Definition on_doubles (o : operator) : double -> double -> double :=
  match o with
  | Ring Add => Bplus mode_NE
  | Ring Sub => Bminus mode_NE
  | Ring Mul => Bmult mode_NE
  | Div => Bdiv mode_NE
  end.

(* a ⋆ b, where the result is of kind k. *)
Definition arithmetic (k : kind) (o : operator) (a b : number) : number :=
  match k, o with
  | IntKind, Ring r => Int (wrap (on_integers r (to_int a) (to_int b)))
  | _, _ => Float (on_doubles o (to_float a) (to_float b))
  end.
