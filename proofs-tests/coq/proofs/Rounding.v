(* Doubles as reals, with ±2^1024 standing for the infinities. In those terms each operator is the
   true result under one monotone function, `rounded`, which includes overflow. *)
From Coq Require Import ZArith Reals Lra Bool.
From Flocq Require Import Core BinarySingleNaN.
From Mrsem Require Import Numbers.
Open Scope R_scope.

Definition top := bpow radix2 1024.

Definition value (x : double) : R :=
  match x with B754_infinity negative => if negative then - top else top | _ => B2R x end.

Definition nearest := round radix2 (SpecFloat.fexp 53 1024) (round_mode mode_NE).
Definition rounded (r : R) := Rmax (- top) (Rmin top (nearest r)).

Definition on_reals (o : operator) (a b : R) : R :=
  match o with Ring Add => a + b | Ring Sub => a - b | Ring Mul => a * b | Div => a * / b end.

Lemma top_positive : 0 < top.
Proof. apply bpow_gt_0. Qed.

Lemma below_top (x : double) : - top < B2R x < top.
Proof. apply Rabs_lt_inv, abs_B2R_lt_emax. Qed.

Lemma nearest_monotone a b : a <= b -> nearest a <= nearest b.
Proof. apply round_le; [now apply fexp_correct | apply valid_rnd_round_mode]. Qed.

Lemma nearest_exact (x : double) : nearest (B2R x) = B2R x.
Proof. apply round_generic; [apply valid_rnd_round_mode | apply generic_format_B2R]. Qed.

Lemma rounded_monotone a b : a <= b -> rounded a <= rounded b.
Proof. intros H%nearest_monotone. now apply Rle_max_compat_l, Rle_min_compat_l. Qed.

Lemma rounded_inside r : - top < nearest r < top -> rounded r = nearest r.
Proof. intros H. unfold rounded. rewrite Rmin_right, Rmax_right; lra. Qed.

Lemma rounded_exact (x : double) : rounded (B2R x) = B2R x.
Proof. rewrite rounded_inside; rewrite nearest_exact; [reflexivity | apply below_top]. Qed.

Lemma rounded_bounds r : - top <= rounded r <= top.
Proof.
  pose proof top_positive. split; [apply Rmax_l | apply Rmax_lub; [lra | apply Rmin_l]].
Qed.

Definition has_sign (negative : bool) (r : R) := if negative then r < 0 else 0 < r.

Lemma sign_of_finite s m e H : has_sign s (B2R (B754_finite s m e H : double)).
Proof. destruct s; [now apply F2R_lt_0 | now apply F2R_gt_0]. Qed.

(* The common form of Flocq's theorems about the operators. *)
Lemma is_rounded (z : double) r s :
  (if Rlt_bool (Rabs (nearest r)) top then B2R z = nearest r /\ is_finite z = true
   else B2SF z = binary_overflow 53 1024 mode_NE s /\ if s then r <= 0 else 0 <= r) ->
  is_nan z = false /\ value z = rounded r.
Proof.
  pose proof top_positive. destruct (Rlt_bool_spec (Rabs (nearest r)) top) as [L|L]; intros [E F].
  - rewrite rounded_inside, <- E by now apply Rabs_lt_inv. now destruct z.
  - destruct z; try discriminate. injection E as ->. split; [reflexivity|].
    pose proof (nearest_exact (B754_zero false)) as Z. simpl in Z. unfold rounded, value.
    destruct s; apply nearest_monotone in F; rewrite Z in F.
    + rewrite Rabs_left1 in L by assumption. rewrite Rmin_right, Rmax_left; lra.
    + rewrite Rabs_pos_eq in L by assumption. rewrite Rmin_left, Rmax_right; lra.
Qed.

Lemma on_finite o (a b : double) :
  is_finite_strict a = true -> is_finite_strict b = true ->
  is_nan (on_doubles o a b) = false /\ value (on_doubles o a b) = rounded (on_reals o (B2R a) (B2R b)).
Proof.
  intros Fa Fb.
  assert (has_sign (Bsign a) (B2R a) /\ is_finite a = true) as [Sa Ha]
    by (destruct a; try discriminate; split; [apply sign_of_finite | reflexivity]).
  assert (has_sign (Bsign b) (B2R b) /\ is_finite b = true) as [Sb Hb]
    by (destruct b; try discriminate; split; [apply sign_of_finite | reflexivity]).
  assert (B2R b <> 0) as Nb by (destruct (Bsign b); simpl in Sb; lra).
  pose proof (Rinv_r _ Nb).
  destruct o as [[| |]|];
    [ apply is_rounded with (s := Bsign a); pose proof (Bplus_correct _ _ _ _ mode_NE a b Ha Hb) as C
    | apply is_rounded with (s := Bsign a); pose proof (Bminus_correct _ _ _ _ mode_NE a b Ha Hb) as C
    | apply is_rounded with (s := xorb (Bsign a) (Bsign b));
      pose proof (Bmult_correct _ _ _ _ mode_NE a b) as C
    | apply is_rounded with (s := xorb (Bsign a) (Bsign b));
      pose proof (Bdiv_correct _ _ _ _ mode_NE a b Nb) as C ];
    unfold on_reals, on_doubles, nearest, top, Rdiv in *; rewrite ?Ha, ?Hb in C;
    (destruct Rlt_bool; [tauto|]); (split; [tauto|]);
    destruct (Bsign a), (Bsign b); simpl in *; try (destruct C; discriminate); try nra.
  all: (assert (/ B2R b < 0) by nra) || (assert (0 < / B2R b) by nra); nra.
Qed.

Lemma double_of_int z : is_nan (double_of z 0) = false /\ value (double_of z 0) = rounded (IZR z).
Proof.
  apply is_rounded with (s := Rlt_bool (IZR z) 0).
  pose proof (binary_normalize_correct 53 1024 _ _ mode_NE z 0 false) as C. cbv zeta in C.
  replace (F2R (Defs.Float radix2 z 0)) with (IZR z) in C by (unfold F2R; simpl; ring).
  unfold nearest, top, double_of. destruct (Rlt_bool (Rabs _) _); [tauto|].
  split; [assumption|]. destruct (Rlt_bool_spec (IZR z) 0); lra.
Qed.

Lemma leb_value (x y : double) :
  Bleb x y = true <-> is_nan x = false /\ is_nan y = false /\ value x <= value y.
Proof.
  pose proof top_positive. pose proof (below_top x). pose proof (below_top y).
  destruct (is_finite x && is_finite y) eqn:F.
  - apply andb_prop in F as [Fx Fy]. rewrite Bleb_correct by assumption.
    assert (is_nan x = false /\ value x = B2R x) as [-> ->] by now destruct x.
    assert (is_nan y = false /\ value y = B2R y) as [-> ->] by now destruct y.
    destruct (Rle_bool_spec (B2R x) (B2R y)); intuition (discriminate || lra).
  - destruct x as [[]|[]| |[]], y as [[]|[]| |[]]; try discriminate F;
      unfold value; cbn [Bleb B2SF SpecFloat.SFleb SpecFloat.SFcompare is_nan];
      intuition (discriminate || lra).
Qed.

#[global] Opaque top rounded.
