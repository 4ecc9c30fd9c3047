(* Each step of the inference keeps exactly the same solutions: an environment Δ^v stands for its
   multiples k^v Δ. In the end k = 1 is a solution if any is, and divides all others. *)
From Coq Require Import ZArith QArith Lia List Bool.
From Mrsem Require Import Numbers Signals Rules Inference.
Import ListNotations.
Open Scope Z_scope.

(* ---- The rules, over the integers ---- *)

Fixpoint has P (Δ : name -> Z) (e : expr) (R : Z) : Prop :=
  match e with
  | Const _ => R = 1
  | Name x => R = Δ x
  | Mem e1 => has P Δ e1 R
  | Up n e1 => exists r, has P Δ e1 r /\ R = Zpos n * r
  | Serialize e1 => exists r, has P Δ e1 r /\ R = Zpos (length_of P e1) * r
  | Down n e1 | Vectorize n e1 => has P Δ e1 (Zpos n * R)
  | Op _ e1 e2 | Delay e1 e2 | Concat e1 e2 | Index e1 e2 => has P Δ e1 R /\ has P Δ e2 R
  end.

Lemma at_the_root condition e : everywhere condition e -> condition e.
Proof. destruct e; now intros []. Qed.

Lemma times_n n q r : (of_positive n * q == inject_Z (Zpos n * r) <-> q == inject_Z r)%Q.
Proof. rewrite inject_Z_mult. now apply Qmult_inj_l. Qed.

Lemma over_n n q r : (q / of_positive n == inject_Z r <-> q == inject_Z (Zpos n * r))%Q.
Proof.
  rewrite <- (times_n n). assert (E : (of_positive n * (q / of_positive n) == q)%Q) by now field.
  now rewrite E.
Qed.

Lemma has_iff P Δ e : forall R, has_whole_rate P Δ e R <-> has P Δ e R.
Proof.
  induction e; intros R; cbn [has]; try setoid_rewrite <- IHe; rewrite <- ?IHe1, <- ?IHe2;
    unfold has_whole_rate; cbn [everywhere rates_fit rate_of].
  1: change 1%Q with (inject_Z 1). 2: unfold rational.
  1, 2: setoid_rewrite inject_Z_injective; intuition eauto.
  3: intuition eauto.
  3, 6: split;
    [ intros ([_ F] & [_ W] & E); destruct (at_the_root _ _ W) as [r Er]; exists r;
      rewrite Er in E; unfold of_positive in E; rewrite <- inject_Z_mult, inject_Z_injective in E; auto
    | intros (r & (F & W & E) & ->); eapply times_n in E; intuition eauto ].
  3, 4: rewrite <- over_n; intuition eauto.
  all: split; [ intros ((E12 & F) & [_ W] & E); pose proof E as E2; rewrite E12 in E2; tauto
              | intros [(? & ? & E1) (? & ? & E2)]; intuition eauto; now rewrite E1, E2 ].
Qed.

Lemma has_scales P Δ n e D r : local_rate P e = Some (D, r) -> scalable D = true ->
  forall R, has P Δ e R -> has P (fun x => n * Δ x) e (n * R).
Proof.
  revert D r. induction e; intros D r; cbn [local_rate has];
    try (destruct (local_rate P e) as [[D1 r1]|]; [specialize (IHe _ _ eq_refl) | discriminate]);
    try (destruct (local_rate P e1) as [[D1 r1]|], (local_rate P e2) as [[D2 r2]|]; try discriminate;
         unfold pair; destruct (_ =? _); [|discriminate]; intros [= <- _] [? ?]%andb_prop R []; now eauto).
  - now intros [= <- _].
  - now intros _ _ R ->.
  - intros [= <- _]. exact IHe.
  - intros [= <- _] S R (r' & H & ->). exists (n * r'). split; [auto | ring].
  - unfold slower. destruct (_ =? _); [|discriminate]. intros [= <- _] S R H.
    rewrite Z.mul_shuffle3. auto.
  - unfold slower. destruct (_ =? _); [|discriminate]. intros [= <- _] S R H.
    rewrite Z.mul_shuffle3. auto.
  - intros [= <- _] S R (r' & H & ->). exists (n * r'). split; [auto | ring].
Qed.

Lemma scalability P Δ n e D r R : local_rate P e = Some (D, r) -> scalable D = true ->
  has_whole_rate P Δ e R -> has_whole_rate P (fun x => n * Δ x) e (n * R).
Proof. rewrite !has_iff. eauto using has_scales. Qed.

(* ---- What an environment stands for ---- *)

Definition positive_entries (D : rates) := forall x r, In (x, r) (entries D) -> 0 < r.
Definition fits (Δ : name -> Z) (k : Z) (l : list (name * Z)) := forall x r, In (x, r) l -> Δ x = k * r.
Definition may_scale (D : rates) (k : Z) := 0 < k /\ (scalable D = true \/ k = 1).

Definition allows Δ (L : local) (R : Z) :=
  exists k, may_scale (fst L) k /\ fits Δ k (entries (fst L)) /\ R = k * snd L.
Definition satisfies Δ (D : rates) := exists k, may_scale D k /\ fits Δ k (entries D).

Definition proper (L : local) := positive_entries (fst L) /\ 0 < snd L.

(* The result stands for exactly the (Δ, R) of which `rule` holds. *)
Definition describes (result : option local) (rule : (name -> Z) -> Z -> Prop) :=
  match result with
  | Some L => proper L /\ forall Δ R, (forall x, 0 < Δ x) -> rule Δ R <-> allows Δ L R
  | None => forall Δ R, (forall x, 0 < Δ x) -> ~ rule Δ R
  end.

Lemma in_scaled f D x r : In (x, r) (entries (scaled f D)) <-> exists r', In (x, r') (entries D) /\ r = f * r'.
Proof.
  simpl. rewrite in_map_iff. split.
  - intros ([y r'] & [= -> <-] & H). eauto.
  - intros (r' & H & ->). now exists (x, r').
Qed.

Lemma fits_scaled Δ k f D : fits Δ k (entries (scaled f D)) <-> fits Δ (k * f) (entries D).
Proof.
  unfold fits. setoid_rewrite in_scaled. split.
  - intros H x r I. rewrite (H x (f * r)) by eauto. ring.
  - intros H x r (r' & I & ->). rewrite (H x r' I). ring.
Qed.

Lemma fits_app Δ k l1 l2 : fits Δ k (l1 ++ l2) <-> fits Δ k l1 /\ fits Δ k l2.
Proof. unfold fits. setoid_rewrite in_app_iff. intuition. Qed.

Lemma positive_scaled f D : 0 < f -> positive_entries D -> positive_entries (scaled f D).
Proof. intros Hf H x r (r' & I%H & ->)%in_scaled. lia. Qed.

Lemma factor_spec D r n : 0 < r -> 0 < n -> let f := factor D r n in
  may_scale D f /\ (forall m, (r | m) -> (n | m) -> (f * r | m)) /\
  (forall k, may_scale D k -> (n | k * r) -> (n | f * r)).
Proof.
  intros Hr Hn. unfold factor, may_scale. destruct (scalable D); cbv zeta.
  - destruct (Z.divide_lcm_l r n) as [f E]. rewrite E, Z.div_mul, <- E by lia.
    pose proof (Z.lcm_nonneg r n). pose proof (Z.lcm_eq_0 r n).
    repeat split; auto using Z.lcm_least, Z.divide_lcm_r. nia.
  - rewrite Z.mul_1_l. repeat split; auto; try lia. intros k [_ [| ->]]; [discriminate|].
    now rewrite Z.mul_1_l.
Qed.

Lemma factor_divides D r n k : 0 < r -> 0 < n -> (n | k * r) -> exists j, k = j * factor D r n.
Proof.
  intros Hr Hn H. destruct (factor_spec D r n Hr Hn) as (_ & Least & _).
  apply (Z.mul_divide_cancel_r _ _ r); [lia|]. auto using Z.divide_factor_r.
Qed.

Lemma may_scale_product D j f : may_scale D f -> may_scale D (j * f) <-> may_scale D j.
Proof. unfold may_scale. intros [? [?| ->]]; [intuition nia | now rewrite Z.mul_1_r]. Qed.

Lemma pair_describes L1 L2 : proper L1 -> proper L2 ->
  describes (pair L1 L2) (fun Δ R => allows Δ L1 R /\ allows Δ L2 R).
Proof.
  destruct L1 as [D1 r1], L2 as [D2 r2]. intros [P1 H1] [P2 H2]. cbn [fst snd] in *. unfold pair.
  destruct (factor_spec D1 r1 r2 H1 H2) as (M1 & Least1 & Multiple1).
  destruct (factor_spec D2 r2 r1 H2 H1) as (M2 & Least2 & Multiple2).
  pose proof (proj1 M1). pose proof (proj1 M2).
  destruct (Z.eqb_spec (factor D1 r1 r2 * r1) (factor D2 r2 r1 * r2)) as [E|N].
  - split.
    { split; [|simpl; lia]. intros x r [I|I]%in_app_or; revert I; now apply positive_scaled. }
    intros Δ R _. unfold allows. cbn [fst snd entries]. setoid_rewrite fits_app.
    setoid_rewrite fits_scaled.
    assert (Both : forall l k, may_scale (Build_rates l (scalable D1 && scalable D2)) k <->
                               may_scale D1 k /\ may_scale D2 k)
      by (intros; unfold may_scale; simpl; rewrite andb_true_iff; tauto).
    setoid_rewrite Both. split.
    + intros [(k1 & S1 & F1 & E1) (k2 & S2 & F2 & E2)].
      destruct (factor_divides D1 r1 r2 k1) as [j ->]; [lia | lia | exists k2; lia |].
      destruct (factor_divides D2 r2 r1 k2) as [j' ->]; [lia | lia | eexists; rewrite <- E2; exact E1 |].
      assert (j' = j) as ->.
      { apply (Z.mul_cancel_r _ _ (factor D1 r1 r2 * r1)); [lia|]. rewrite E at 1. lia. }
      exists j. rewrite may_scale_product in S1, S2 by assumption. intuition lia.
    + intros (j & [S1 S2] & [F1 F2] & ->). split; [exists (j * factor D1 r1 r2) | exists (j * factor D2 r2 r1)];
        (split; [now apply may_scale_product|]); (split; [assumption|]); [ring | rewrite E; ring].
  - intros Δ R _ [(k1 & S1 & _ & E1) (k2 & S2 & _ & E2)]. cbn [fst snd] in *. apply N.
    assert (r2 | factor D1 r1 r2 * r1) by (apply (Multiple1 k1 S1); exists k2; lia).
    assert (r1 | factor D2 r2 r1 * r2) by (apply (Multiple2 k2 S2); exists k1; lia).
    apply Z.divide_antisym_nonneg; try lia; auto using Z.divide_factor_r.
Qed.

Lemma slower_describes n L : proper L -> describes (slower n L) (fun Δ R => allows Δ L (Zpos n * R)).
Proof.
  destruct L as [D r]. intros [P H]. cbn [fst snd] in *. unfold slower.
  destruct (factor_spec D r (Zpos n) H eq_refl) as (M & _ & Multiple). pose proof (proj1 M).
  destruct (Z.eqb_spec ((factor D r (Zpos n) * r) mod Zpos n) 0) as [E|N].
  - apply Z.mod_divide in E as [q E]; [|discriminate]. rewrite E, Z.div_mul by discriminate.
    split; [split; [now apply positive_scaled | simpl; nia]|].
    intros Δ R _. unfold allows. cbn [fst snd]. setoid_rewrite fits_scaled. split.
    + intros (k & S & F & Ek).
      destruct (factor_divides D r (Zpos n) k) as [j ->]; [lia | lia | exists R; lia |].
      exists j. rewrite may_scale_product in S by assumption. split; [exact S|]. split; [exact F|].
      rewrite <- Z.mul_assoc, E in Ek. apply (Z.mul_cancel_l _ _ (Zpos n)); lia.
    + intros (j & S & F & ->). eexists. split; [|split; [exact F|]]; [now apply may_scale_product|].
      rewrite <- Z.mul_assoc, E. ring.
  - intros Δ R _ (k & S & _ & E). cbn [fst snd] in *. apply N, Z.mod_divide; [discriminate|].
    apply (Multiple k S). exists R. lia.
Qed.

Lemma faster_describes n L : proper L ->
  describes (faster n L) (fun Δ R => exists r, allows Δ L r /\ R = Zpos n * r).
Proof.
  intros [P H]. split; [split; [exact P | cbn [snd]; lia]|]. intros Δ R _. unfold allows. cbn [fst snd].
  split.
  - intros (r & (k & ? & ? & ->) & ->). exists k. split; [assumption|]. split; [assumption | ring].
  - intros (k & ? & ? & ->). exists (k * snd L). split; [eauto | ring].
Qed.

Lemma describes_same result rule rule' :
  (forall Δ R, (forall x, 0 < Δ x) -> rule' Δ R <-> rule Δ R) ->
  describes result rule -> describes result rule'.
Proof.
  intros E. destruct result; [intros [? H]; split; [assumption|] | intros H]; intros Δ R HΔ;
    rewrite E by assumption; now apply H.
Qed.

Lemma local_describes P e : describes (local_rate P e) (fun Δ => has P Δ e).
Proof.
  induction e; cbn [local_rate has]; try exact IHe.
  { split; [now split|]. intros Δ R _. unfold allows, may_scale, fits. cbn [fst snd entries scalable]. split.
    + intros ->. exists 1. now intuition.
    + intros (k & [_ [| ->]] & _ & ->); easy. }
  { split; [split; [intros y r [[= _ <-]|[]]|]; reflexivity|]. intros Δ R HΔ. split.
    + intros ->. exists (Δ x). repeat split; auto; [intros y r [[= <- <-]|[]] | simpl]; ring.
    + intros (k & _ & F & ->). symmetry. apply F. now left. }
  all: try (destruct (local_rate P e) as [L|];
            [destruct IHe as [PL IH] | intros Δ R HΔ; try intros (r & H & _); try intros H; exact (IHe _ _ HΔ H)]).
  all: try (eapply describes_same; [|apply slower_describes; assumption]; intros; now apply IH).
  all: try (eapply describes_same; [|apply faster_describes; assumption]; intros Δ R HΔ;
            now setoid_rewrite (fun r => IH Δ r HΔ)).
  all: destruct (local_rate P e1) as [L1|]; [|intros Δ R HΔ [H _]; exact (IHe1 _ _ HΔ H)].
  all: destruct (local_rate P e2) as [L2|]; [|intros Δ R HΔ [_ H]; exact (IHe2 _ _ HΔ H)].
  all: destruct IHe1 as [P1 I1], IHe2 as [P2 I2].
  all: eapply describes_same; [|apply pair_describes; assumption]; intros; now rewrite I1, I2.
Qed.

(* ---- Figure 5 ---- *)

Lemma satisfies_allows Δ D r : satisfies Δ D <-> exists R, allows Δ (D, r) R.
Proof. unfold allows. split; [intros (k & ? & ?) | intros (_ & k & ? & ? & _)]; [|exists k]; eauto. Qed.

Lemma lookup_spec x l :
  match lookup x l with Some r => In (x, r) l | None => forall r, ~ In (x, r) l end.
Proof.
  unfold lookup. destruct find as [[y r]|] eqn:E; simpl.
  - now apply find_some in E as [? <-%Nat.eqb_eq].
  - intros r I. apply (find_none _ _ E) in I. simpl in I. now rewrite Nat.eqb_refl in I.
Qed.

Definition mentions (l : list (name * Z)) (x : name) := exists r, In (x, r) l.

Lemma shared_spec l1 l2 :
  match shared l1 l2 with
  | Some (r1, r2) => exists x, In (x, r1) l1 /\ In (x, r2) l2
  | None => forall x, mentions l1 x -> ~ mentions l2 x
  end.
Proof.
  induction l1 as [|[x r1] rest IH]; simpl; [now intros x []|].
  pose proof (lookup_spec x l2) as L. destruct (lookup x l2); [eauto|].
  destruct (shared rest l2) as [[]|]; [destruct IH as (y & ? & ?); eauto|].
  intros y [r [[= <- _]|I]]; [intros [r' I]; exact (L _ I) | apply IH; now exists r].
Qed.

Fixpoint independent (Rs : list rates) : Prop :=
  match Rs with
  | [] => True
  | R :: rest =>
      (forall x, mentions (entries R) x -> ~ mentions (flat_map entries rest) x) /\ independent rest
  end.

Lemma mentions_app l1 l2 x : mentions (l1 ++ l2) x <-> mentions l1 x \/ mentions l2 x.
Proof. unfold mentions. setoid_rewrite in_app_iff. firstorder. Qed.

Lemma pair_mentions D1 r1 D2 r2 L x : pair (D1, r1) (D2, r2) = Some L ->
  mentions (entries (fst L)) x -> mentions (entries D1) x \/ mentions (entries D2) x.
Proof.
  unfold pair. destruct (_ =? _); [|discriminate]. intros [= <-] [r [I|I]%in_app_or];
    apply in_scaled in I as (r' & I & _); [left | right]; now exists r'.
Qed.

Lemma absorb_independent Rs : forall D Rs', absorb D Rs = Some Rs' -> independent Rs ->
  independent Rs' /\ forall x, mentions (flat_map entries Rs') x ->
                               mentions (entries D) x \/ mentions (flat_map entries Rs) x.
Proof.
  induction Rs as [|R rest IH]; intros D Rs'; cbn [absorb].
  - intros [= <-] _. simpl. rewrite app_nil_r. repeat split; auto. now intros x _ [].
  - pose proof (shared_spec (entries D) (entries R)) as S. cbn [flat_map independent].
    setoid_rewrite mentions_app. destruct (shared _ _) as [[r1 r2]|].
    + destruct (pair _ _) as [L|] eqn:E; [|discriminate]. intros A [_ I].
      destruct (IH _ _ A I) as [? M]. split; [assumption|].
      intros x [?%(pair_mentions _ _ _ _ _ _ E)|?]%M; tauto.
    + destruct (absorb D rest) as [others|] eqn:A; [|discriminate]. intros [= <-] [N I].
      destruct (IH _ _ A I) as [? M]. cbn [flat_map independent]. setoid_rewrite mentions_app.
      repeat split; try assumption; intros x; specialize (M x); specialize (N x); specialize (S x); tauto.
Qed.

(* The result stands for exactly the Δ of which `rule` holds. *)
Definition collects (result : option (list rates)) (rule : (name -> Z) -> Prop) :=
  match result with
  | Some Rs => Forall positive_entries Rs /\
               forall Δ, (forall x, 0 < Δ x) -> rule Δ <-> Forall (satisfies Δ) Rs
  | None => forall Δ, (forall x, 0 < Δ x) -> ~ rule Δ
  end.

Lemma collects_same result rule rule' :
  (forall Δ, (forall x, 0 < Δ x) -> rule' Δ <-> rule Δ) -> collects result rule -> collects result rule'.
Proof.
  intros E. destruct result; [intros [? H]; split; [assumption|] | intros H]; intros Δ HΔ;
    rewrite E by assumption; now apply H.
Qed.

Lemma absorb_collects Rs : forall D, positive_entries D -> Forall positive_entries Rs ->
  collects (absorb D Rs) (fun Δ => satisfies Δ D /\ Forall (satisfies Δ) Rs).
Proof.
  induction Rs as [|R rest IH]; intros D PD PRs; cbn [absorb].
  - split; [auto|]. intros. now rewrite Forall_cons_iff.
  - apply Forall_cons_iff in PRs as [PR Prest].
    pose proof (shared_spec (entries D) (entries R)) as S. destruct (shared _ _) as [[r1 r2]|].
    + destruct S as (x & I1 & I2).
      assert (At : forall Δ D r, In (x, r) (entries D) -> satisfies Δ D -> allows Δ (D, r) (Δ x))
        by (intros Δ D' r I (k & ? & F); exists k; auto).
      pose proof (pair_describes (D, r1) (R, r2) (conj PD (PD _ _ I1)) (conj PR (PR _ _ I2))) as H.
      destruct (pair _ _) as [[sum r]|].
      * destruct H as [[Psum _] H]. eapply collects_same; [|now apply IH]. intros Δ HΔ. cbn [fst].
        rewrite Forall_cons_iff, <- and_assoc. apply and_iff_compat_r.
        rewrite (satisfies_allows Δ sum r). split.
        -- intros []. exists (Δ x). apply H; auto.
        -- intros [R' []%H]; [|assumption]. split; eapply satisfies_allows; eauto.
      * intros Δ HΔ [? [? _]%Forall_cons_iff]. apply (H Δ (Δ x)); auto.
    + specialize (IH D PD Prest). destruct (absorb D rest).
      * destruct IH as [? H]. split; [auto|]. intros Δ HΔ. rewrite !Forall_cons_iff, <- H by assumption. tauto.
      * intros Δ HΔ [? [_ ?]%Forall_cons_iff]. now apply (IH Δ).
Qed.

Lemma combine_collects P L :
  collects (combine_all P L) (fun Δ => Forall (fun e => exists R, has P Δ e R) L).
Proof.
  induction L as [|e rest IH]; cbn [combine_all]; [now repeat split|].
  pose proof (local_describes P e) as H. destruct (local_rate P e) as [[D r]|].
  2: { intros Δ HΔ [[R ?] _]%Forall_cons_iff. now apply (H Δ R). }
  destruct (combine_all P rest) as [Rs|].
  2: { intros Δ HΔ [_ ?]%Forall_cons_iff. now apply (IH Δ). }
  destruct H as [[PD _] H], IH as [PRs IH]. eapply collects_same; [|now apply absorb_collects].
  intros Δ HΔ. cbn [fst]. rewrite Forall_cons_iff, IH, (satisfies_allows Δ D r) by assumption.
  now setoid_rewrite (fun R => H Δ R HΔ).
Qed.

Lemma combine_independent P L : forall Rs, combine_all P L = Some Rs -> independent Rs.
Proof.
  induction L as [|e rest IH]; cbn [combine_all]; [now intros _ [= <-]|].
  destruct (local_rate P e), (combine_all P rest); try discriminate.
  intros Rs A. apply (absorb_independent _ _ _ A). now apply IH.
Qed.

Lemma accepted_iff P Δ : rates_accepted P Δ <->
  (forall x, 0 < Δ x) /\ Forall (fun e => exists R, has P Δ e R) (outputs P ++ equated P).
Proof.
  unfold rates_accepted, equated. setoid_rewrite has_iff. rewrite Forall_app, !Forall_forall.
  apply and_iff_compat_l. rewrite and_comm. apply and_iff_compat_l. setoid_rewrite in_flat_map. split.
  - intros H e (x & _ & I). destruct (definition P x) eqn:D; [|contradiction].
    destruct I as [<-|[]]. exists (Δ x). simpl. auto.
  - intros H x e D. destruct (H (Op (Ring Sub) (Name x) e)) as (R & -> & ?); [|assumption].
    exists x. rewrite D. split; [|now left]. apply in_seq. split; [lia|]. apply Nat.nle_gt.
    intros L. unfold definition in D. now rewrite nth_overflow in D.
Qed.

Lemma inference_sound P Δ : infer P = Some Δ -> rates_accepted P Δ.
Proof.
  unfold infer. pose proof (combine_collects P (outputs P ++ equated P)) as C.
  destruct (combine_all _ _) as [Rs|]; [|discriminate]. destruct C as [Pos C].
  destruct (forallb _ _) eqn:F; [|discriminate]. rewrite forallb_forall in F. intros [= E].
  assert (HΔ : forall x, 0 < Δ x).
  { subst. intros x. pose proof (lookup_spec x (flat_map entries Rs)) as L.
    destruct (lookup _ _); [|reflexivity]. apply in_flat_map in L as (R & ? & ?).
    rewrite Forall_forall in Pos. eapply Pos; eassumption. }
  apply accepted_iff. split; [assumption|]. apply C, Forall_forall; [assumption|].
  intros R IR. exists 1. split; [split; [reflexivity | auto]|]. intros x r I. rewrite Z.mul_1_l, <- E.
  apply Z.eqb_eq, (F (x, r)), in_flat_map. eauto.
Qed.

Lemma inference_least P Δ Δ' x : infer P = Some Δ -> rates_accepted P Δ' -> Δ x <= Δ' x /\ (Δ x | Δ' x).
Proof.
  unfold infer. pose proof (combine_collects P (outputs P ++ equated P)) as C.
  destruct (combine_all _ _) as [Rs|]; [|discriminate]. destruct C as [_ C].
  destruct (forallb _ _); [|discriminate]. intros [= <-] [HΔ A%(C Δ' HΔ)]%accepted_iff.
  match goal with |- _ /\ ?divides => enough divides by auto using Z.divide_pos_le end.
  pose proof (lookup_spec x (flat_map entries Rs)) as L. destruct (lookup _ _); [|apply Z.divide_1_l].
  apply in_flat_map in L as (R & IR & I). rewrite Forall_forall in A.
  destruct (A R IR) as (k & _ & F). exists k. now apply F.
Qed.

Lemma one_rate_each Δ Rs : independent Rs -> Forall (satisfies Δ) Rs ->
  forall x r r', In (x, r) (flat_map entries Rs) -> In (x, r') (flat_map entries Rs) -> r = r'.
Proof.
  induction Rs as [|R rest IH]; [contradiction|]. intros [N I] [(k & [? _] & F) S]%Forall_cons_iff x r r'.
  intros [A|A]%in_app_or [B|B]%in_app_or; [apply F in A, B; nia | | | eauto];
    destruct (N x); eexists; eassumption.
Qed.

Lemma inference_complete P Δ : rates_accepted P Δ -> infer P <> None.
Proof.
  intros [HΔ A]%accepted_iff. unfold infer. pose proof (combine_collects P (outputs P ++ equated P)) as C.
  destruct (combine_all _ _) as [Rs|] eqn:E; [|now destruct (C Δ)].
  apply C in A; [|assumption]. rewrite (proj2 (forallb_forall _ _)); [discriminate|].
  intros [x r] I. apply Z.eqb_eq. pose proof (lookup_spec x (flat_map entries Rs)) as L.
  destruct (lookup _ _); [|now destruct (L r)].
  exact (one_rate_each Δ Rs (combine_independent _ _ _ E) A _ _ _ L I).
Qed.
