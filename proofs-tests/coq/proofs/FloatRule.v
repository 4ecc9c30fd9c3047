(* Between two doubles of one sign an operator is monotone in either operand, so an interval that
   has its results at both has them in between, NaN included. *)
From Coq Require Import ZArith Reals Lra Psatz Bool List.
From Flocq Require Import Core BinarySingleNaN.
From Mrsem Require Import Numbers Intervals Rounding.
Import ListNotations.
Open Scope R_scope.

Definition spans (J : floats) (r : R) :=
  is_nan (low J) = false /\ is_nan (high J) = false /\ value (low J) <= r <= value (high J).

Lemma has_double_value J x :
  has_double J x = true <-> if is_nan x then may_be_nan J = true else spans J (value x).
Proof.
  unfold has_double, spans. destruct (is_nan x) eqn:E; [reflexivity|].
  rewrite andb_true_iff, !leb_value. tauto.
Qed.

(* ---- Hulls ---- *)

Lemma hull_ends l : is_nan (low (hull l)) = false /\ is_nan (high (hull l)) = false.
Proof.
  induction l as [|x l]; [now split|]. simpl. unfold widen.
  destruct (is_nan x) eqn:E; simpl; [assumption|]. split; destruct Bleb; tauto.
Qed.

Lemma leb_cases (x y : double) : is_nan x = false -> is_nan y = false ->
  if Bleb x y then value x <= value y else value y < value x.
Proof.
  intros. pose proof (leb_value x y) as L. destruct (Bleb x y); [tauto|].
  apply Rnot_le_lt. intros ?. enough (false = true) by discriminate. tauto.
Qed.

Lemma in_hull l y : In y l -> has_double (hull l) y = true.
Proof.
  induction l as [|x l IH]; [contradiction|]. intros H.
  destruct (hull_ends l) as [Nl Nh]. rewrite has_double_value in *. simpl. unfold widen.
  destruct (is_nan x) eqn:Ex.
  - destruct H as [<-|H%IH]; [now rewrite Ex | now destruct (is_nan y)].
  - pose proof (leb_cases _ _ Nl Ex). pose proof (leb_cases _ _ Ex Nh). unfold spans in *. simpl.
    destruct H as [<-|H%IH]; [rewrite Ex | destruct (is_nan y); [assumption|]];
      destruct (Bleb (low _) x), (Bleb x (high _)); intuition lra.
Qed.

(* ---- A member is an end, or lies between two ends of its sign ---- *)

Definition between (l x h : double) :=
  is_finite_strict x = true /\ is_nan l = false /\ is_nan h = false /\
  Bsign l = Bsign x /\ Bsign h = Bsign x /\ value l <= value x <= value h.

Lemma sign_of_value (x : double) :
  is_nan x = false -> if Bsign x then value x <= 0 else 0 <= value x.
Proof.
  pose proof top_positive. destruct x as [[]|[]| |s m e B]; try discriminate; try (simpl; lra).
  pose proof (sign_of_finite s m e B). destruct s; unfold has_sign, value, Bsign in *; lra.
Qed.

Lemma infinite_value (x : double) s :
  is_nan x = false -> (if s : bool then value x <= - top else top <= value x) -> x = B754_infinity s.
Proof.
  pose proof top_positive. pose proof (below_top x).
  destruct s, x as [|[]| |]; try discriminate; try reflexivity; unfold value; lra.
Qed.

Lemma near_ends J x : has_double J x = true ->
  In x (ends J) \/ exists l h, In l (ends J) /\ In h (ends J) /\ between l x h.
Proof.
  intros H. unfold ends. setoid_rewrite filter_In. pose proof H as V%has_double_value.
  destruct x as [s|s| |s m e B] eqn:X.
  - left. destruct s; simpl; tauto.
  - left. split; [|assumption]. destruct V as (Nl & Nh & V). simpl in V.
    destruct s; [left | right; left]; apply infinite_value; tauto.
  - left. simpl. tauto.
  - right. pose proof (sign_of_finite s m e B) as S. change (B2R _) with (value (B754_finite s m e B)) in S.
    assert (is_finite_strict x = true /\ Bsign x = s) as [Fx Sx] by now subst.
    cbn [is_nan] in V. rewrite <- X in *. clear X H. destruct V as (Nl & Nh & V).
    pose proof (sign_of_value _ Nl) as Sl. pose proof (sign_of_value _ Nh) as Sh.
    unfold between. rewrite Sx. setoid_rewrite has_double_value. unfold spans, has_sign in *.
    destruct s.
    + exists (low J), (if Bsign (high J) then high J else B754_zero true).
      destruct (Bsign (low J)); [|lra]. destruct (Bsign (high J)) eqn:E; rewrite Nl, ?Nh; simpl;
        repeat split; tauto || lra.
    + exists (if Bsign (low J) then B754_zero false else low J), (high J).
      destruct (Bsign (high J)); [lra|]. destruct (Bsign (low J)) eqn:E; rewrite ?Nl, Nh; simpl;
        repeat split; tauto || lra.
Qed.

(* So what holds at the ends, and is kept in between, holds of every member. *)
Lemma from_ends (holds : double -> Prop) J x :
  (forall l x h, between l x h -> holds l -> holds h -> holds x) ->
  (forall e, In e (ends J) -> holds e) -> has_double J x = true -> holds x.
Proof. intros Hb He [H|(l & h & ? & ? & ?)]%near_ends; eauto. Qed.

Lemma convex J l x h : between l x h ->
  has_double J l = true -> has_double J h = true -> has_double J x = true.
Proof.
  intros (F & Nl & Nh & _ & _ & V). rewrite !has_double_value, Nl, Nh.
  replace (is_nan x) with false by now destruct x. unfold spans. intuition lra.
Qed.

Lemma ends_suffice J K x :
  (forall e, In e (ends J) -> has_double K e = true) -> has_double J x = true -> has_double K x = true.
Proof. apply (from_ends (fun x => has_double K x = true)), convex. Qed.

(* ---- Monotony, by cases: each of l, h and b is a zero, finite, an infinity or NaN ---- *)

Lemma zero_minus z (b : double) : is_finite_strict b = true ->
  let r := on_doubles (Ring Sub) (B754_zero z) b in is_nan r = false /\ value r = rounded (0 - B2R b).
Proof.
  rewrite Rminus_0_l, <- B2R_Bopp, rounded_exact. destruct b; try discriminate. now split.
Qed.

(* An operation on two finite doubles becomes a rounded real; the others compute. *)
Ltac evaluate :=
  repeat match goal with
  | |- context [on_doubles (Ring Sub) (B754_zero ?z) ?b] => destruct (zero_minus z b eq_refl) as [-> ->]
  | |- context [on_doubles ?o ?a ?b] =>
      first [ destruct (on_finite o a b eq_refl eq_refl) as [-> ->]
            | let v := eval lazy beta iota delta [on_doubles Bplus Bminus Bmult Bdiv xorb negb eqb andb]
                       in (on_doubles o a b) in change (on_doubles o a b) with v ]
  end;
  cbn [is_nan value on_reals]; change (B2R (B754_zero _)) with 0.

(* A finite double becomes a real of its sign. *)
Ltac forget_digits :=
  repeat match goal with
  | |- context [B2R (B754_finite ?s ?m ?e ?B)] =>
      generalize (sign_of_finite s m e B) (below_top (B754_finite s m e B))
                 (rounded_exact (B754_finite s m e B));
      let r := fresh "r" in generalize (B2R (B754_finite s m e B)); intro r
  end; unfold has_sign.

Lemma inverses a b : (0 < a <= b \/ a <= b < 0) -> / b <= / a /\ 0 < / a * a /\ 0 < / b * b.
Proof.
  intros H. assert (a * / a = 1) by (apply Rinv_r; lra). assert (b * / b = 1) by (apply Rinv_r; lra).
  assert (0 < / (a * b)) by (apply Rinv_0_lt_compat; nra).
  replace (/ b) with (a * / (a * b)) at 1 by (field; lra).
  replace (/ a) with (b * / (a * b)) at 1 by (field; lra). repeat split; nra.
Qed.

Ltac order_inverses :=
  repeat match goal with
  | H : 0 < ?a |- _ => is_var a; assert_fails (assert (0 < / a) by assumption);
      pose proof (Rinv_0_lt_compat a H)
  | H : ?a < 0 |- _ => is_var a; assert_fails (assert (/ a < 0) by assumption);
      pose proof (Rinv_lt_0_compat a H)
  | H : ?a <= ?b |- _ => is_var a; is_var b; assert_fails (assert (/ b <= / a) by assumption);
      assert (/ b <= / a) by (apply inverses; lra)
  end.

(* The bound on a rounded real is plain, or comes from one on another that is in order with it. *)
Ltac compare_with v :=
  lazymatch v with
  | rounded _ => idtac
  | _ => match goal with E : rounded ?u = v |- _ =>
           lazymatch goal with
           | |- v <= _ => apply Rle_trans with (rounded u); [lra|]
           | |- _ <= v => apply Rle_trans with (rounded u); [|lra]
           end end
  end;
  apply rounded_monotone; nra.

Ltac bound :=
  match goal with
  | |- context [rounded ?x] => pose proof (rounded_bounds x); lra
  | H : ?b <= ?v |- ?b <= rounded _ => apply (Rle_trans _ _ _ H); compare_with v
  | H : ?v <= ?b |- rounded _ <= ?b => refine (Rle_trans _ _ _ _ H); compare_with v
  | _ => lra
  end.

Ltac monotony l x h b :=
  intros (F & Nl & Nh & Sl & Sh & V); rewrite !has_double_value;
  destruct x as [| | |s]; try discriminate F;
  destruct l; try discriminate Nl; destruct h; try discriminate Nh;
  simpl in Sl, Sh; subst; clear F Nl Nh; destruct s;
  try (exfalso; revert V; cbn [value]; change (B2R (B754_zero _)) with 0; forget_digits; lra);
  destruct b as [[]|[]| |[]]; revert V; evaluate; try tauto;
  forget_digits; unfold spans; intros;
  repeat match goal with H : _ /\ _ |- _ => destruct H end;
  pose proof top_positive; pose proof (rounded_exact (B754_zero false) : rounded 0 = 0).

Lemma monotone_left o J l x h b : between l x h ->
  has_double J (on_doubles o l b) = true -> has_double J (on_doubles o h b) = true ->
  has_double J (on_doubles o x b) = true.
Proof.
  destruct o as [[| |]|]; monotony l x h b; order_inverses; repeat split; try assumption; bound.
Qed.

Lemma monotone_right o J l x h a : between l x h ->
  has_double J (on_doubles o a l) = true -> has_double J (on_doubles o a h) = true ->
  has_double J (on_doubles o a x) = true.
Proof.
  destruct o as [[| |]|]; monotony l x h a; order_inverses; repeat split; try assumption; bound.
Qed.

Lemma float_rule_sound o A B a b :
  has_double A a = true -> has_double B b = true ->
  has_double (float_rule o A B) (on_doubles o a b) = true.
Proof.
  intros Ha Hb. revert a Ha.
  refine (fun a => from_ends (fun a => has_double _ (on_doubles o a b) = true) A a _ _).
  { intros l x h. apply monotone_left. }
  intros e He. refine (from_ends (fun b => has_double _ (on_doubles o e b) = true) B b _ _ Hb).
  { intros l x h. apply monotone_right. }
  intros e' He'. apply in_hull, in_flat_map. exists e. split; [assumption | now apply in_map].
Qed.
