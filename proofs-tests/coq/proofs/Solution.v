(* A causal program's equations read only samples of a lower measure, so iterating them from any
   start settles each sample in finitely many steps, on a value that does not depend on the start. *)
From Coq Require Import ZArith QArith Lqa Lia List Bool.
From Mrsem Require Import Numbers Signals Time.
Import ListNotations.
Open Scope Q_scope.

Section Causal.
  Variables (P : program) (Δ : name -> Q).
  Hypothesis Δ_positive : forall x, 0 < Δ x.
  Let positive e := rate_positive P Δ e Δ_positive.

  Lemma at_least_one_sound ρ e : at_least_one e = true ->
    forall t p v, 0 <= t -> meaning P Δ ρ e t p = Some v -> (1 <= to_int v)%Z.
  Proof.
    induction e; try discriminate; intros H t p v Ht; by_equation; try discriminate; try lra.
    - intros [= <-]. now apply Z.leb_le.
    - apply IHe; [assumption | now apply latest_nonnegative].
    - now apply IHe.
  Qed.

  Section Reads.
    Variables ρ ρ' : environment.

    (* They agree before t, and at t on the names for which `now` holds. *)
    Definition agree (t : Q) (now : name -> Prop) := forall x k p,
      0 <= time_of (Δ x) k <= t -> time_of (Δ x) k < t \/ now x -> ρ x k p = ρ' x k p.

    Lemma agree_earlier t t' (now now' : name -> Prop) :
      agree t now -> t' < t \/ (t' <= t /\ forall x, now' x -> now x) -> agree t' now'.
    Proof. intros H [L|[L N]] x k p ? [?|?]; apply H; try lra; try (left; lra). auto. Qed.

    Lemma reads_the_past e :
      forall t p, agree t (fun x => undelayed x e) -> meaning P Δ ρ e t p = meaning P Δ ρ' e t p.
    Proof.
      induction e; intros t p A; cbn [meaning]; apply sampled_ext; intros _ Hp Ht;
        try (assert (I1 : forall p, meaning P Δ ρ e1 t p = meaning P Δ ρ' e1 t p)
               by (intros; apply IHe1, (agree_earlier _ _ _ _ A); right; simpl; intuition lra));
        try (assert (I2 : forall p, meaning P Δ ρ e2 t p = meaning P Δ ρ' e2 t p)
               by (intros; apply IHe2, (agree_earlier _ _ _ _ A); right; simpl; intuition lra));
        rewrite ?I1, ?I2; try reflexivity.
      - apply A; [split; [now apply latest_nonnegative | now apply latest_time] | now right].
      - destruct (meaning P Δ ρ' e2 t []) as [d|] eqn:E; [|reflexivity].
        apply IHe1, (agree_earlier _ _ _ _ A). simpl. destruct (at_least_one e2) eqn:L.
        + apply (at_least_one_sound _ _ L) in E; [|assumption].
          pose proof (time_positive _ (Z.max 0 (to_int d)) (positive e1) ltac:(lia)). left. lra.
        + pose proof (time_nonnegative _ (Z.max 0 (to_int d)) (positive e1) ltac:(lia)).
          right. split; [lra | auto].
      - apply IHe, (agree_earlier _ _ _ _ A). simpl.
        pose proof (time_positive _ 1 (positive e) eq_refl). left. lra.
      - apply IHe, (agree_earlier _ _ _ _ A). right. split; [now apply latest_time | auto].
      - now apply IHe.
      - apply IHe, (agree_earlier _ _ _ _ A). destruct p as [|i p]; [discriminate|].
        apply in_shape_cons in Hp. cbn [hd].
        pose proof (time_nonnegative _ (Zpos n - 1 - i) (positive e) ltac:(lia)).
        right. split; [lra | auto].
      - apply IHe, (agree_earlier _ _ _ _ A). right. split; [now apply latest_time | auto].
      - destruct (meaning P Δ ρ' e2 t []); [apply I1 | reflexivity].
    Qed.
  End Reads.

  (* ---- The measure: the samples of all names so far, then the rank ---- *)

  Variable rank : name -> nat.
  Hypothesis ranked :
    forall x e y, definition P x = Some e -> undelayed y e -> (rank y < rank x)%nat.

  Fixpoint sum (f : nat -> nat) (n : nat) : nat := match n with O => O | S n => f n + sum f n end.

  Lemma sum_le f g n : (forall i, f i <= g i)%nat -> (sum f n <= sum g n)%nat.
  Proof. intros H. induction n; simpl; [|specialize (H n)]; lia. Qed.

  Lemma sum_lt f g n x : (forall i, f i <= g i)%nat -> (x < n)%nat -> (f x < g x)%nat ->
    (sum f n < sum g n)%nat.
  Proof.
    intros H. induction n; simpl; [lia|]. pose proof (sum_le f g n H). specialize (H n).
    destruct (Nat.eq_dec x n); [subst|]; lia.
  Qed.

  Lemma term_le_sum f n x : (x < n)%nat -> (f x <= sum f n)%nat.
  Proof. induction n; simpl; [lia|]. destruct (Nat.eq_dec x n); [subst|]; lia. Qed.

  Let names := length (definitions P).

  Lemma defined_is_listed x e : definition P x = Some e -> (x < names)%nat.
  Proof. intros H. apply Nat.nle_gt. intros L. unfold definition in H. now rewrite nth_overflow in H. Qed.

  Definition elapsed (t : Q) := sum (fun x => Z.to_nat (tick (Δ x) t)) names.

  Definition measure (x : name) (k : Z) : nat :=
    match definition P x with
    | Some _ => S (elapsed (time_of (Δ x) k) * S (sum rank names) + rank x)
    | None => O
    end.

  Lemma contracts a ρ ρ' x k p :
    (forall y j q, (measure y j < measure x k)%nat -> ρ y j q = ρ' y j q) ->
    equations P Δ a ρ x k p = equations P Δ a ρ' x k p.
  Proof.
    unfold equations, measure. destruct (definition P x) as [e|] eqn:Dx; [|reflexivity].
    intros H. apply reads_the_past. intros y j q [T0 T] Why. apply H.
    destruct (definition P y) as [e'|] eqn:Dy; [|lia].
    pose proof (term_le_sum rank _ _ (defined_is_listed _ _ Dy)).
    assert (M : forall i, (Z.to_nat (tick (Δ i) (time_of (Δ y) j))
                           <= Z.to_nat (tick (Δ i) (time_of (Δ x) k)))%nat)
      by (intros i; pose proof (tick_monotone _ _ _ (Δ_positive i) T); lia).
    destruct Why as [L|U%(ranked _ _ _ Dx)].
    - enough (elapsed (time_of (Δ y) j) < elapsed (time_of (Δ x) k))%nat by nia.
      apply (sum_lt _ _ _ x M (defined_is_listed _ _ Dx)).
      rewrite (tick_is _ _ _ (time_scaled _ k (Δ_positive x))).
      pose proof (tick_earlier _ _ _ (Δ_positive x) L).
      pose proof (tick_nonnegative _ _ (Δ_positive x) T0). lia.
    - assert (elapsed (time_of (Δ y) j) <= elapsed (time_of (Δ x) k))%nat by now apply sum_le. nia.
  Qed.

  Definition iterated a (start : environment) (n : nat) := Nat.iter n (equations P Δ a) start.

  Lemma settles a start start' n : forall m x k p,
    (measure x k < n)%nat -> (measure x k < m)%nat ->
    iterated a start n x k p = iterated a start' m x k p.
  Proof.
    induction n as [|n IH]; intros [|m] x k p Hn Hm; try lia.
    apply contracts. intros. apply IH; lia.
  Qed.

  Definition limit a start : environment := fun x k => iterated a start (S (measure x k)) x k.

  Lemma limit_solves a start : solves P Δ a (limit a start).
  Proof. intros x k p. apply contracts. intros. apply settles; lia. Qed.

  Lemma solution_is_limit a start ρ x k p : solves P Δ a ρ -> ρ x k p = limit a start x k p.
  Proof.
    intros H. transitivity (limit a ρ x k p); [|apply settles; lia].
    unfold limit. generalize (S (measure x k)). intros n. revert x k p.
    induction n as [|n IH]; intros; [reflexivity|]. rewrite H. apply contracts. intros. apply IH.
  Qed.

  (* What is true of some start, and kept by the equations, is true of the solution. *)
  Lemma solution_induction (good : name -> Z -> position -> option number -> Prop) a start ρ :
    let all_good (ρ : environment) := forall x k p, good x k p (ρ x k p) in
    solves P Δ a ρ -> all_good start -> (forall ρ, all_good ρ -> all_good (equations P Δ a ρ)) ->
    all_good ρ.
  Proof.
    intros all_good H Start Step x k p. rewrite (solution_is_limit a start) by assumption.
    unfold limit. generalize (S (measure x k)). intros n. revert x k p.
    induction n; [apply Start | now apply Step].
  Qed.
End Causal.

Lemma one_solution P Δ a : (forall x, 0 < Δ x) -> causal P ->
  exists ρ, solves P Δ a ρ /\ forall ρ', solves P Δ a ρ' -> forall x k p, ρ' x k p = ρ x k p.
Proof.
  intros HΔ [rank R]. exists (limit P Δ rank a (fun _ _ _ => None)).
  split; [now apply limit_solves | intros; now apply solution_is_limit].
Qed.
