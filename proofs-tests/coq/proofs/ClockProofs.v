(* Everything follows from two facts: h0 ⊗ h1 counts as h0 does after h1, and the sample numbered
   by the demands before a demand t is the value at t. *)
From Coq Require Import List Bool Arith Lia.
From Mrsem Require Import Clocks.

(* The number of demands before tick n. *)
Definition before (h : clock) (n : nat) := length (filter h (seq 0 n)).

Lemma before_next h n : before h (S n) = if h n then S (before h n) else before h n.
Proof.
  unfold before. rewrite seq_S, filter_app, app_length. simpl. destruct (h n); simpl; lia.
Qed.

Lemma count_before h t : count h t = before h (S t).
Proof. reflexivity. Qed.

Lemma compose_at h0 h1 t : (h0 ⊗ h1) t = h1 t && h0 (before h1 t).
Proof. unfold compose, hold. rewrite count_before, before_next. now destruct (h1 t). Qed.

Lemma before_compose h0 h1 n : before (h0 ⊗ h1) n = before h0 (before h1 n).
Proof.
  induction n as [|n IH]; [reflexivity|].
  rewrite !before_next, compose_at, IH. destruct (h1 n); [now rewrite before_next | reflexivity].
Qed.

Lemma associativity a b c t : ((a ⊗ b) ⊗ c) t = (a ⊗ (b ⊗ c)) t.
Proof. rewrite !compose_at, before_compose. apply andb_assoc. Qed.

Lemma identity h t : (always ⊗ h) t = h t /\ (h ⊗ always) t = h t.
Proof.
  rewrite !compose_at. split; [apply andb_true_r|]. simpl. f_equal.
  induction t as [|t IH]; [reflexivity|]. rewrite before_next. simpl. now rewrite IH.
Qed.

Lemma absorbing h t : (never ⊗ h) t = false /\ (h ⊗ never) t = false.
Proof. rewrite !compose_at. split; [apply andb_false_r | reflexivity]. Qed.

Lemma not_commutative : ~ forall a b t, (a ⊗ b) t = (b ⊗ a) t.
Proof. intros H. discriminate (H (Nat.eqb 0) (Nat.eqb 1) 1). Qed.

Lemma sample_at {A} (zero : A) x h now t :
  h t = true -> t <= now -> sample zero x h now (before h t) = x t.
Proof.
  intros Hh Ht. unfold sample, demands, before.
  replace (S now) with (t + S (now - t)) by lia.
  rewrite seq_app, filter_app, map_app, app_nth2; rewrite map_length; [|lia].
  rewrite Nat.sub_diag. simpl. now rewrite Hh.
Qed.

Lemma find_demand h n k : k < before h n -> exists t, t < n /\ h t = true /\ before h t = k.
Proof.
  induction n as [|n IH]; [cbn; lia|]. rewrite before_next. intros H.
  destruct (lt_dec k (before h n)) as [L|L].
  - destruct (IH L) as (t & ? & ?). exists t. split; [lia | assumption].
  - exists n. destruct (h n); repeat split; lia.
Qed.

Lemma hold_at {A} (zero : A) y h t : h t = true -> hold zero y h t = y (before h t).
Proof. intros H. unfold hold. now rewrite count_before, before_next, H. Qed.

Lemma hold_then_sample A (zero : A) y h now k :
  k < count h now -> sample zero (hold zero y h) h now k = y k.
Proof.
  intros H. destruct (find_demand h (S now) k H) as (t & ? & ? & <-).
  rewrite sample_at by (assumption || lia). now apply hold_at.
Qed.

Lemma sample_then_hold :
  ~ forall x h t, hold 0 (sample 0 x h t) h t = x t.
Proof. intros H. discriminate (H S never 0). Qed.

(* Two runs on one clock agree if their inputs do at its demands. *)
Lemma same_run {A B} (zero : B) (P : processor A B) u u' h t :
  reads_no_future P -> (forall w, w <= t -> h w = true -> u (before h w) = u' (before h w)) ->
  hold zero (P u) h t = hold zero (P u') h t.
Proof.
  intros HP H. unfold hold. destruct (count h t) as [|k] eqn:E; [reflexivity|].
  apply HP. intros j Hj. rewrite count_before in E.
  destruct (find_demand h (S t) j) as (w & ? & ? & <-); [lia|]. apply H; [lia | assumption].
Qed.

Lemma sequence A B C (a : A) (b : B) (c : C) P Q h x t :
  reads_no_future P -> reads_no_future Q ->
  ondemand a c (sequential P Q) h x t = sequential (ondemand a b P h) (ondemand b c Q h) x t.
Proof.
  intros HP HQ. unfold sequential, ondemand at 1 2. apply (same_run c Q); [assumption|].
  intros w Hw Hh. rewrite sample_at, <- (hold_at b) by assumption.
  apply same_run; [assumption|]. intros v ? ?. now rewrite !sample_at by (assumption || lia).
Qed.

Lemma sample_map {A B} (f : A -> B) zero x h now k :
  f (sample zero x h now k) = sample (f zero) (fun u => f (x u)) h now k.
Proof. unfold sample. now rewrite <- (map_nth f), map_map. Qed.

Lemma side_by_side A B C D (a : A) (b : B) (c : C) (d : D) P Q h x t :
  reads_no_future P -> reads_no_future Q ->
  ondemand (a, c) (b, d) (parallel P Q) h x t = parallel (ondemand a b P h) (ondemand c d Q h) x t.
Proof.
  intros HP HQ. unfold parallel, ondemand, hold. destruct (count h t); [reflexivity|].
  f_equal; [apply HP | apply HQ]; intros; [apply (sample_map fst) | apply (sample_map snd)].
Qed.

Lemma nesting A B (a : A) (b : B) P h0 h1 x t :
  reads_no_future P ->
  ondemand a b (ondemand a b P h0) h1 x t = ondemand a b P (h0 ⊗ h1) x t.
Proof.
  intros HP. unfold ondemand, hold. rewrite (count_before (h0 ⊗ h1)), before_compose, count_before.
  destruct (before h1 (S t)) as [|k] eqn:E1; [reflexivity|].
  rewrite count_before. destruct (before h0 (S k)) as [|m] eqn:E0; [reflexivity|].
  apply HP. intros j Hj.
  destruct (find_demand h0 (S k) j) as (u & ? & Hu & <-); [lia|].
  destruct (find_demand h1 (S t) u) as (w & ? & Hw & <-); [lia|].
  rewrite !sample_at by (assumption || lia).
  rewrite <- before_compose, sample_at; [reflexivity | now rewrite compose_at, Hw | lia].
Qed.

Lemma ondemand_so_far {A B} (a : A) (b : B) P h h' x x' t :
  reads_no_future P -> (forall u, u <= t -> h u = h' u) -> (forall u, x u = x' u) ->
  ondemand a b P h x t = ondemand a b P h' x' t.
Proof.
  intros HP Hh Hx. assert (E : demands h t = demands h' t).
  { apply filter_ext_in. intros u Hu%in_seq. apply Hh. lia. }
  unfold ondemand, hold, count, sample. now rewrite E, (map_ext _ _ Hx).
Qed.

Lemma outside_clocks A B (a : A) (b : B) P h0 h1 x t :
  reads_no_future P ->
  ondemand (false, a) b (clock_as_input (ondemand a b P)) h1 (fun u => (h0 u, x u)) t =
  ondemand a b P (fun u => h1 u && h0 u) x t.
Proof.
  intros HP. transitivity (ondemand a b (ondemand a b P (sample false h0 h1 t)) h1 x t).
  - unfold ondemand at 1 3. unfold hold, clock_as_input. destruct (count h1 t); [reflexivity|].
    apply ondemand_so_far; [assumption | |]; intros; [apply (sample_map fst) | apply (sample_map snd)].
  - rewrite nesting by assumption. apply ondemand_so_far; [assumption | | reflexivity].
    intros u Hu. rewrite compose_at. destruct (h1 u) eqn:E; [|reflexivity]. now rewrite sample_at.
Qed.

Lemma nesting_as_printed :
  ~ forall (P : processor nat nat) h0 h1 x t, reads_no_future P ->
      ondemand (false, 0) 0 (clock_as_input (ondemand 0 0 P)) h1 (fun u => (h0 u, x u)) t =
      ondemand 0 0 P (h0 ⊗ h1) x t.
Proof.
  intros H. discriminate (H (fun _ _ => 1) (Nat.eqb 0) (Nat.eqb 1) S 1). now intros ? ? ? ?.
Qed.
