(* Time domains, and rates. *)
From Coq Require Import ZArith QArith Qround Lqa Lia List Bool Morphisms.
From Mrsem Require Import Numbers Signals.
Open Scope Q_scope.

Lemma of_positive_positive n : 0 < of_positive n.
Proof. reflexivity. Qed.

Lemma rate_positive P Δ e : (forall x, 0 < Δ x) -> 0 < rate_of P Δ e.
Proof.
  intros H. induction e; simpl; auto; try reflexivity;
    now apply Qmult_lt_0_compat || (apply Qlt_shift_div_l; [reflexivity | lra]).
Qed.

Lemma time_scaled r k : 0 < r -> time_of r k * r == inject_Z k.
Proof. intros. unfold time_of. field. lra. Qed.

Lemma tick_is r t k : t * r == inject_Z k -> tick r t = k.
Proof. intros H. unfold tick. rewrite H. apply Qfloor_Z. Qed.

Lemma in_domain_iff r t : in_domain r t = true <-> exists k, t * r == inject_Z k.
Proof.
  unfold in_domain. rewrite Qeq_bool_iff. split.
  - intros H. eexists. symmetry. exact H.
  - intros [k H]. now rewrite (tick_is r t k H).
Qed.

Lemma time_in_domain r k : 0 < r -> in_domain r (time_of r k) = true.
Proof. intros. apply in_domain_iff. exists k. now apply time_scaled. Qed.

Lemma earlier_in_domain r t k : 0 < r -> in_domain r t = true -> in_domain r (t - time_of r k) = true.
Proof.
  intros Hr [j H]%in_domain_iff. apply in_domain_iff. exists (j + - k)%Z.
  rewrite inject_Z_plus, inject_Z_opp, <- H, <- (time_scaled r k Hr). ring.
Qed.

Lemma faster_domain r n t : in_domain (r / of_positive n) t = true -> in_domain r t = true.
Proof.
  intros [j H]%in_domain_iff. apply in_domain_iff. exists (j * Zpos n)%Z.
  rewrite inject_Z_mult, <- H. unfold of_positive. now field.
Qed.

#[global] Instance tick_proper : Proper (Qeq ==> Qeq ==> eq) tick.
Proof. intros r r' Hr t t' Ht. apply Qfloor_comp. now apply Qmult_comp. Qed.

#[global] Instance in_domain_proper : Proper (Qeq ==> Qeq ==> eq) in_domain.
Proof. intros r r' Hr t t' Ht. unfold in_domain.
  rewrite (tick_proper _ _ Hr _ _ Ht). apply Qeqb_comp; [reflexivity | now apply Qmult_comp].
Qed.

Lemma time_nonnegative r k : 0 < r -> (0 <= k)%Z -> 0 <= time_of r k.
Proof. intros Hr H. rewrite Zle_Qle in H. apply Qle_shift_div_l; [assumption|]. now rewrite Qmult_0_l. Qed.

Lemma time_positive r k : 0 < r -> (0 < k)%Z -> 0 < time_of r k.
Proof. intros Hr H. rewrite Zlt_Qlt in H. apply Qlt_shift_div_l; [assumption|]. now rewrite Qmult_0_l. Qed.

Lemma tick_monotone r t t' : 0 < r -> t <= t' -> (tick r t <= tick r t')%Z.
Proof. intros. apply Qfloor_resp_le. nra. Qed.

Lemma tick_nonnegative r t : 0 < r -> 0 <= t -> (0 <= tick r t)%Z.
Proof. intros Hr H. rewrite <- (tick_is r 0 0) by (rewrite Qmult_0_l; reflexivity). now apply tick_monotone. Qed.

Lemma latest_time r t : 0 < r -> time_of r (tick r t) <= t.
Proof. intros. apply Qle_shift_div_r; [assumption | apply Qfloor_le]. Qed.

Lemma latest_nonnegative r t : 0 < r -> 0 <= t -> 0 <= time_of r (tick r t).
Proof. intros. now apply time_nonnegative, tick_nonnegative. Qed.

Lemma tick_earlier r t k : 0 < r -> t < time_of r k -> (tick r t < k)%Z.
Proof.
  intros Hr H. rewrite Zlt_Qlt, <- (time_scaled r k Hr).
  pose proof (Qfloor_le (t * r)). unfold tick. nra.
Qed.

Lemma in_shape_cons n s i p :
  in_shape (n :: s) (i :: p) = true <-> (0 <= i < Zpos n)%Z /\ in_shape s p = true.
Proof. simpl. rewrite !andb_true_iff, Z.leb_le, Z.ltb_lt. tauto. Qed.

(* The three cases of a signal at one time and position. *)
Inductive sampling r s (f : signal) t p : option number -> Prop :=
| Outside : in_domain r t && in_shape s p = false -> sampling r s f t p None
| Before : in_domain r t = true -> in_shape s p = true -> t < 0 -> sampling r s f t p (Some zero)
| Running : in_domain r t = true -> in_shape s p = true -> 0 <= t -> sampling r s f t p (f t p).

Lemma sampled_cases r s f t p : sampling r s f t p (sampled r s f t p).
Proof.
  unfold sampled. destruct (_ && _) eqn:E; [apply andb_prop in E as [] | now constructor].
  destruct (Qle_bool 0 t) eqn:L; [apply Running | apply Before]; try assumption.
  - now apply Qle_bool_iff.
  - apply Qnot_le_lt. rewrite <- Qle_bool_iff. congruence.
Qed.

Lemma sampled_ext r s f g t p :
  (in_domain r t = true -> in_shape s p = true -> 0 <= t -> f t p = g t p) ->
  sampled r s f t p = sampled r s g t p.
Proof.
  unfold sampled. rewrite <- Qle_bool_iff.
  destruct (in_domain r t), (in_shape s p), (Qle_bool 0 t); simpl; auto.
Qed.

Lemma meaning_sampled P Δ ρ e : exists f, meaning P Δ ρ e = sampled (rate_of P Δ e) (shape_of P e) f.
Proof. destruct e; eexists; reflexivity. Qed.

Lemma before_zero P Δ ρ e t p v : t < 0 -> meaning P Δ ρ e t p = Some v -> v = zero.
Proof.
  destruct (meaning_sampled P Δ ρ e) as [f ->].
  destruct (sampled_cases (rate_of P Δ e) (shape_of P e) f t p); (congruence || lra).
Qed.

(* Opens one equation of the meaning, in its three cases. *)
Ltac by_equation :=
  cbn [meaning];
  match goal with |- context [sampled ?r ?s ?f ?t ?p] => destruct (sampled_cases r s f t p) end.
