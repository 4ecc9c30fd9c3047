(* The rules make each equation read its operands inside their time domains and their shapes. *)
From Coq Require Import ZArith QArith Lqa Lia List Bool Morphisms.
From Mrsem Require Import Numbers Signals Rules Time Solution.
Import ListNotations.
Open Scope Q_scope.

Lemma in_outer s i p : s <> [] ->
  in_shape s (i :: p) = true <-> (0 <= i < Zpos (outer s))%Z /\ in_shape (tl s) p = true.
Proof. destruct s; [contradiction | intros _; apply in_shape_cons]. Qed.

Section Domains.
  Variables (P : program) (Δ : name -> Q).
  Hypothesis Δ_positive : forall x, 0 < Δ x.
  Let positive e := rate_positive P Δ e Δ_positive.

  Definition complete (ρ : environment) :=
    forall x k p, in_shape (name_shape P x) p = true -> ρ x k p <> None.

  Lemma bind_defined {A B} (a : option A) (f : A -> option B) :
    a <> None -> (forall v, f v <> None) -> (v <- a ;; f v) <> None.
  Proof. now destruct a. Qed.

  Lemma defined ρ e : complete ρ -> well_formed P Δ e -> forall t p,
    in_domain (rate_of P Δ e) t = true -> in_shape (shape_of P e) p = true ->
    meaning P Δ ρ e t p <> None.
  Proof.
    intros C. unfold well_formed in *.
    induction e; intros [[S SS] [R RR]] t p T I; by_equation; try discriminate;
      try (now rewrite T, I in * ); cbn [shapes_fit rates_fit rate_of shape_of] in *;
      try specialize (IHe (conj SS RR));
      try (specialize (IHe1 ltac:(tauto)); specialize (IHe2 ltac:(tauto));
           assert (T2 := T); rewrite R in T2); unfold length_of in *.
    - now apply C.
    - apply bind_defined; [auto | intros]. apply bind_defined; [rewrite S in I; auto | discriminate].
    - apply bind_defined; [rewrite S in IHe2; auto | intros]. auto using earlier_in_domain.
    - auto using earlier_in_domain.
    - auto using time_in_domain.
    - eauto using faster_domain.
    - destruct p; [discriminate|]. apply in_shape_cons in I as [_ I].
      eauto using earlier_in_domain, faster_domain.
    - apply IHe; [now apply time_in_domain|]. apply in_outer; [assumption|].
      split; [now apply Z.mod_pos_bound | assumption].
    - destruct p as [|i p]; [discriminate|]. apply in_shape_cons in I as [B I].
      destruct S as (S1 & S2 & S). cbn [hd tl].
      destruct (Z.ltb_spec i (Zpos (outer (shape_of P e1)))); [apply IHe1 | apply IHe2];
        try assumption; apply in_outer; try assumption; (split; [lia | congruence]).
    - destruct S as [S1 S2]. apply bind_defined; [rewrite S2 in IHe2; auto | intros].
      apply IHe1; [assumption|]. apply in_outer; [assumption|]. unfold clamp. split; [lia | assumption].
  Qed.

  Lemma defined_iff ρ e t p : complete ρ -> well_formed P Δ e ->
    meaning P Δ ρ e t p <> None <->
    in_domain (rate_of P Δ e) t = true /\ in_shape (shape_of P e) p = true.
  Proof.
    intros C W. split; [|intros []; now apply defined].
    destruct (meaning_sampled P Δ ρ e) as [f ->].
    now destruct (sampled_cases (rate_of P Δ e) (shape_of P e) f t p).
  Qed.

  (* ---- Proposition 7 ---- *)

  Lemma same_time ρ e : forall t t' p, t == t' -> meaning P Δ ρ e t p = meaning P Δ ρ e t' p.
  Proof.
    induction e; intros t t' p E; cbn [meaning]; unfold sampled;
      rewrite (in_domain_proper _ _ (Qeq_refl _) _ _ E), (Qleb_comp _ _ (Qeq_refl 0) _ _ E),
        ?(tick_proper _ _ (Qeq_refl _) _ _ E), ?(IHe1 t t' _ E), ?(IHe2 t t' _ E);
      destruct (_ && _), (Qle_bool 0 t'); try reflexivity;
      try (destruct (meaning P Δ ρ e2 t' []); [|reflexivity]);
      (apply IHe || apply IHe1); now rewrite E.
  Qed.

  Lemma vectorize_serialize ρ n e t p :
    meaning P Δ ρ (Serialize (Vectorize n e)) t p =
    sampled (rate_of P Δ e) (shape_of P e)
      (fun t => meaning P Δ ρ e (t - time_of (rate_of P Δ e) (Zpos n - 1))) t p.
  Proof.
    pose proof (positive e) as R. pose proof (positive (Vectorize n e)) as R1.
    cbn [meaning rate_of shape_of length_of outer hd tl] in *. set (r := rate_of P Δ e) in *.
    assert (E : of_positive n * (r / of_positive n) == r) by now field.
    unfold sampled at 1 3. rewrite (in_domain_proper _ _ E _ _ (Qeq_refl t)).
    destruct (in_domain r t) eqn:T, (in_shape _ p) eqn:I, (Qle_bool 0 t) eqn:L; try reflexivity.
    apply in_domain_iff in T as [k T]. apply Qle_bool_iff in L. cbn [andb].
    rewrite (tick_is (of_positive n * _) t k) by now rewrite E.
    pose proof (Z.mod_pos_bound k (Zpos n) eq_refl) as M. unfold sampled.
    rewrite time_in_domain, (proj2 (in_shape_cons _ _ _ _) (conj M I)) by assumption.
    rewrite (proj2 (Qle_bool_iff _ _)) by now apply latest_nonnegative. cbn [andb hd tl].
    replace (tick (r / of_positive n) t) with (k / Zpos n)%Z.
    2: { rewrite Qround.Zdiv_Qdiv. apply Qround.Qfloor_comp. rewrite <- T. unfold of_positive. now field. }
    apply same_time. assert (Et : t == inject_Z k / r) by (rewrite <- T; field; lra). rewrite Et.
    unfold time_of, of_positive. rewrite Z.mod_eq by discriminate. unfold Z.sub.
    repeat rewrite ?inject_Z_plus, ?inject_Z_opp, ?inject_Z_mult. field. split; [lra | discriminate].
  Qed.
End Domains.

Lemma solution_is_complete P Δ a ρ : causal P -> well_rated P Δ -> solves P Δ a ρ -> complete P ρ.
Proof.
  intros [rank R] [HΔ W] H.
  refine (solution_induction P Δ HΔ rank R
            (fun x _ p v => in_shape (name_shape P x) p = true -> v <> None) a
            (fun _ _ _ => Some zero) ρ H _ _); [discriminate|].
  intros ρ' C x k p I. unfold equations. destruct (definition P x) as [e|] eqn:D; [|discriminate].
  destruct (W x e D) as (F & S & E).
  apply defined; try assumption; [rewrite E; now apply time_in_domain | now rewrite S].
Qed.

Lemma whole_domain P Δ a ρ e t p :
  causal P -> well_rated P Δ -> solves P Δ a ρ -> well_formed P Δ e ->
  meaning P Δ ρ e t p <> None <->
  in_domain (rate_of P Δ e) t = true /\ in_shape (shape_of P e) p = true.
Proof. intros C W H. apply defined_iff; [apply W | eauto using solution_is_complete]. Qed.
