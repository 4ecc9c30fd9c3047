(* Everything that is proved. To know what it says, read this file and core/; nothing in proofs/ is
   imported, so nothing there can change the meaning of a name. docs/proofs.md is the guide. *)
From Coq Require Import ZArith QArith List Bool.
From Mrsem Require Import Numbers Signals Rules Intervals Inference Clocks.
From Mrsem Require ClockProofs Solution Domains Reduction RateProofs IntRule FloatRule Examples.
Import ListNotations.

(* ---- Clocks. All clocks of 0s and 1s, with endless demands or not. ---- *)

Theorem clock_associativity : forall a b c t, ((a ⊗ b) ⊗ c) t = (a ⊗ (b ⊗ c)) t.
Proof. exact ClockProofs.associativity. Qed.

Theorem clock_identity : forall h t, (always ⊗ h) t = h t /\ (h ⊗ always) t = h t.
Proof. exact ClockProofs.identity. Qed.

Theorem clock_zero : forall h t, (never ⊗ h) t = false /\ (h ⊗ never) t = false.
Proof. exact ClockProofs.absorbing. Qed.

Theorem clock_commutativity_is_false : ~ forall a b t, (a ⊗ b) t = (b ⊗ a) t.
Proof. exact ClockProofs.not_commutative. Qed.

Theorem hold_then_sample : forall A (z : A) y h now k,
  (k < count h now)%nat -> sample z (hold z y h) h now k = y k.
Proof. exact ClockProofs.hold_then_sample. Qed.

Theorem sample_then_hold_is_false : ~ forall x h t, hold O (sample O x h t) h t = x t.
Proof. exact ClockProofs.sample_then_hold. Qed.

Theorem ondemand_sequence : forall A B C (a : A) (b : B) (c : C) P Q h x t,
  reads_no_future P -> reads_no_future Q ->
  ondemand a c (sequential P Q) h x t = sequential (ondemand a b P h) (ondemand b c Q h) x t.
Proof. exact ClockProofs.sequence. Qed.

Theorem ondemand_parallel : forall A B C D (a : A) (b : B) (c : C) (d : D) P Q h x t,
  reads_no_future P -> reads_no_future Q ->
  ondemand (a, c) (b, d) (parallel P Q) h x t = parallel (ondemand a b P h) (ondemand c d Q h) x t.
Proof. exact ClockProofs.side_by_side. Qed.

(* Here h0 is made inside, so it runs on h1. *)
Theorem ondemand_nesting : forall A B (a : A) (b : B) P h0 h1 x t, reads_no_future P ->
  ondemand a b (ondemand a b P h0) h1 x t = ondemand a b P (h0 ⊗ h1) x t.
Proof. exact ClockProofs.nesting. Qed.

(* Here h0 comes from outside, as an input. *)
Theorem ondemand_outside_clocks : forall A B (a : A) (b : B) P h0 h1 x t, reads_no_future P ->
  ondemand (false, a) b (clock_as_input (ondemand a b P)) h1 (fun u => (h0 u, x u)) t =
  ondemand a b P (fun u => h1 u && h0 u) x t.
Proof. exact ClockProofs.outside_clocks. Qed.

Theorem ondemand_nesting_as_printed_is_false :
  ~ forall (P : processor nat nat) h0 h1 x t, reads_no_future P ->
      ondemand (false, O) O (clock_as_input (ondemand O O P)) h1 (fun u => (h0 u, x u)) t =
      ondemand O O P (h0 ⊗ h1) x t.
Proof. exact ClockProofs.nesting_as_printed. Qed.

(* ---- Meaning. P is a program, Δ its names' rates, a its inputs, ρ its names' samples. ---- *)

Open Scope Q_scope.

Theorem exactly_one_meaning : forall P Δ a, (forall x, 0 < Δ x) -> causal P ->
  exists ρ, solves P Δ a ρ /\ forall ρ', solves P Δ a ρ' -> forall x k p, ρ' x k p = ρ x k p.
Proof. exact Solution.one_solution. Qed.

Theorem defined_on_all_of_its_domain : forall P Δ a ρ e t p,
  causal P -> well_rated P Δ -> solves P Δ a ρ -> well_formed P Δ e ->
  meaning P Δ ρ e t p <> None <->
  in_domain (rate_of P Δ e) t = true /\ in_shape (shape_of P e) p = true.
Proof. exact Domains.whole_domain. Qed.

(* The right side is the equation of e @ (n - 1). *)
Theorem vectorize_serialize : forall P Δ, (forall x, 0 < Δ x) -> forall ρ n e t p,
  let r := rate_of P Δ e in
  meaning P Δ ρ (Serialize (Vectorize n e)) t p =
  sampled r (shape_of P e) (fun t => meaning P Δ ρ e (t - time_of r (Zpos n - 1))) t p.
Proof. exact Domains.vectorize_serialize. Qed.

(* ---- Types. Ω gives the names' intervals. ---- *)

Theorem float_rule_is_sound : forall o A B a b, has_double A a = true -> has_double B b = true ->
  has_double (float_rule o A B) (on_doubles o a b) = true.
Proof. exact FloatRule.float_rule_sound. Qed.

Theorem int_rule_is_sound : forall o A B a b, has_int A a -> has_int B b ->
  has_int (int_rule o A B) (wrap (on_integers o a b)).
Proof. exact IntRule.int_rule_sound. Qed.

Theorem invariant_holds_for_ever : forall P Δ Ω, (forall x, 0 < Δ x) -> forall a ρ,
  causal P -> kernel_accepts P Ω -> inputs_within P Ω a -> solves P Δ a ρ ->
  forall x k p v, (0 <= k)%Z -> ρ x k p = Some v -> within (Ω x) v.
Proof. exact Reduction.invariant_holds. Qed.

Theorem subject_reduction : forall P Δ Ω a ρ e t p,
  causal P -> well_rated P Δ -> kernel_accepts P Ω -> inputs_within P Ω a -> solves P Δ a ρ ->
  well_formed P Δ e ->
  0 <= t -> in_domain (rate_of P Δ e) t = true -> in_shape (shape_of P e) p = true ->
  exists v, meaning P Δ ρ e t p = Some v /\ within (interval_of P Ω e) v.
Proof. exact Reduction.subject_reduction. Qed.

Theorem premises_can_hold :
  exists P Δ Ω, definition P O <> None /\ causal P /\ well_rated P Δ /\ kernel_accepts P Ω.
Proof. exact Examples.premises_can_hold. Qed.

(* "If e has a type, so have the elements of v(e, n)." *)
Theorem vectorize_type_as_printed_is_false :
  ~ forall P Δ Ω ρ n e t p v, (forall x, 0 < Δ x) -> well_formed P Δ (Vectorize n e) ->
      (forall t p v, 0 <= t -> meaning P Δ ρ e t p = Some v -> within (interval_of P Ω e) v) ->
      0 <= t -> meaning P Δ ρ (Vectorize n e) t p = Some v -> within (interval_of P Ω e) v.
Proof. exact Examples.vectorize_type_as_printed. Qed.

(* "A constant has its type on all of Tr." *)
Theorem signal_type_as_printed_is_false :
  ~ forall P Δ Ω ρ c t v,
      meaning P Δ ρ (Const c) t [] = Some v -> within (interval_of P Ω (Const c)) v.
Proof. exact Examples.signal_type_as_printed. Qed.

(* ---- Rate inference ---- *)

Open Scope Z_scope.

Theorem rate_soundness : forall P Δ, infer P = Some Δ -> rates_accepted P Δ.
Proof. exact RateProofs.inference_sound. Qed.

Theorem rate_minimality : forall P Δ Δ' x,
  infer P = Some Δ -> rates_accepted P Δ' -> Δ x <= Δ' x /\ (Δ x | Δ' x).
Proof. exact RateProofs.inference_least. Qed.

Theorem rate_completeness : forall P Δ, rates_accepted P Δ -> infer P <> None.
Proof. exact RateProofs.inference_complete. Qed.

(* Proposition 40 is true of the expression alone, and false once its definitions are typed too. *)
Theorem scalability : forall P Δ n e D r R, local_rate P e = Some (D, r) -> scalable D = true ->
  has_whole_rate P Δ e R -> has_whole_rate P (fun x => n * Δ x) e (n * R).
Proof. exact RateProofs.scalability. Qed.

Theorem scalability_as_printed_is_false :
  ~ forall P Δ n e D r, outputs P = [e] -> local_rate P e = Some (D, r) -> scalable D = true ->
      0 < n -> rates_accepted P Δ -> rates_accepted P (fun x => n * Δ x).
Proof. exact Examples.scalability_as_printed. Qed.
