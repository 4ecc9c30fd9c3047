(* Each rule bounds its equation, given that Ω bounds the names. Induction on time does the rest. *)
From Coq Require Import ZArith QArith Lia Lqa Reals List Bool.
From Flocq Require Import BinarySingleNaN.
From Mrsem Require Import Numbers Signals Rules Intervals Rounding Time Solution Domains.
From Mrsem Require IntRule FloatRule.
Import ListNotations.

Lemma within_as_floats T v : within T v -> has_double (as_floats T) (to_float v) = true.
Proof.
  destruct T as [[l h]|J]; [|trivial]. destruct v as [z|]; [|contradiction]. intros [L H].
  apply FloatRule.has_double_value. unfold FloatRule.spans. cbn [as_floats to_float low high].
  destruct (double_of_int z) as [-> ->], (double_of_int l) as [-> ->], (double_of_int h) as [-> ->].
  repeat split; now apply rounded_monotone, IZR_le.
Qed.

Lemma within_point v : within (point v) v.
Proof. destruct v; [unfold within, point, has_int; simpl; lia | apply FloatRule.in_hull; now left]. Qed.

Lemma within_join T U v : within T v \/ within U v -> within (join T U) v.
Proof.
  intros H.
  assert (F : has_double (hull (ends (as_floats T) ++ ends (as_floats U))) (to_float v) = true).
  { destruct H as [H%within_as_floats|H%within_as_floats]; revert H; apply FloatRule.ends_suffice;
      intros; apply FloatRule.in_hull, in_or_app; auto. }
  destruct T, U; try exact F. destruct v; unfold within, join, has_int in *; simpl; tauto || lia.
Qed.

Lemma within_includes T U v : includes T U = true -> within U v -> within T v.
Proof.
  destruct T as [R|J].
  - destruct U, v; try easy. unfold includes, within, has_int. rewrite andb_true_iff, !Z.leb_le. lia.
  - intros H V%within_as_floats. revert V. now apply FloatRule.ends_suffice, forallb_forall.
Qed.

Lemma within_operate k o T U a b :
  within T a -> within U b -> within (operate k o T U) (arithmetic k o a b).
Proof.
  intros Ha Hb.
  pose proof (FloatRule.float_rule_sound o _ _ _ _ (within_as_floats _ _ Ha) (within_as_floats _ _ Hb)) as F.
  destruct k, o; try exact F. destruct T, U; try apply IntRule.wrap_is_int.
  destruct a, b; try contradiction. now apply IntRule.int_rule_sound.
Qed.

Open Scope Q_scope.

Section Reduction.
  Variables (P : program) (Δ : name -> Q) (Ω : name -> interval).
  Hypothesis Δ_positive : forall x, 0 < Δ x.
  Let positive e := rate_positive P Δ e Δ_positive.

  Definition bounded (ρ : environment) :=
    forall x k p v, (0 <= k)%Z -> ρ x k p = Some v -> within (Ω x) v.

  Lemma rules_bound ρ e : bounded ρ ->
    forall t p v, 0 <= t -> meaning P Δ ρ e t p = Some v -> within (interval_of P Ω e) v.
  Proof.
    intros B.
    assert (Past : forall e T, (forall t p v, 0 <= t -> meaning P Δ ρ e t p = Some v -> within T v) ->
                   forall t p v, meaning P Δ ρ e t p = Some v -> within (join T (point zero)) v).
    { intros e' T IH t p v H. apply within_join. destruct (Qlt_le_dec t 0) as [L|L]; [|eauto].
      rewrite (before_zero _ _ _ _ _ _ _ L H). right. apply within_point. }
    induction e; intros t p v Ht; by_equation; try discriminate; try (exfalso; Lqa.lra);
      cbn [interval_of].
    - intros [= <-]. apply within_point.
    - now apply B, tick_nonnegative.
    - destruct (meaning P Δ ρ e1 t p) eqn:E1, (meaning P Δ ρ e2 t p) eqn:E2; try discriminate.
      intros [= <-]. eauto using within_operate.
    - destruct (meaning P Δ ρ e2 t []); [now apply Past | discriminate].
    - now apply Past.
    - now apply IHe, latest_nonnegative.
    - now apply IHe.
    - destruct n; try now apply Past. destruct p as [|i p]; [discriminate|].
      apply in_shape_cons in H0. replace (1 - 1 - hd 0 (i :: p))%Z with 0%Z by (cbn [hd]; lia).
      apply IHe. unfold time_of, Qdiv. rewrite Qmult_0_l. Lqa.lra.
    - now apply IHe, latest_nonnegative.
    - intros E. apply within_join. destruct (_ <? _)%Z; eauto.
    - destruct (meaning P Δ ρ e2 t []); [now apply IHe1 | discriminate].
  Qed.

  Lemma invariant_holds a ρ :
    causal P -> kernel_accepts P Ω -> inputs_within P Ω a -> solves P Δ a ρ -> bounded ρ.
  Proof.
    intros [rank R] K I H x k p.
    refine (solution_induction P Δ Δ_positive rank R
              (fun x k _ w => forall v, (0 <= k)%Z -> w = Some v -> within (Ω x) v) a
              (fun _ _ _ => None) ρ H _ _ x k p); [discriminate|].
    clear x k p. intros ρ' B x k p v Hk. unfold equations. destruct (definition P x) as [e|] eqn:D.
    - intros E. apply (within_includes _ _ _ (K x e D)). revert E.
      apply rules_bound; [exact B | now apply time_nonnegative].
    - intros [= <-]. now apply I.
  Qed.
End Reduction.

Lemma subject_reduction P Δ Ω a ρ e t p :
  causal P -> well_rated P Δ -> kernel_accepts P Ω -> inputs_within P Ω a -> solves P Δ a ρ ->
  well_formed P Δ e ->
  0 <= t -> in_domain (rate_of P Δ e) t = true -> in_shape (shape_of P e) p = true ->
  exists v, meaning P Δ ρ e t p = Some v /\ within (interval_of P Ω e) v.
Proof.
  intros C W K I H F Ht T S. pose proof (proj2 (whole_domain P Δ a ρ e t p C W H F) (conj T S)).
  destruct (meaning P Δ ρ e t p) as [v|] eqn:E; [|contradiction]. exists v. split; [reflexivity|].
  destruct W as [HΔ _]. eauto using rules_bound, invariant_holds.
Qed.
