(* The counterexamples of docs/slips.md, and a program of which every premise is true. *)
From Coq Require Import ZArith QArith Lia List.
From Mrsem Require Import Numbers Signals Rules Intervals Inference RateProofs.
From Mrsem Require Reduction.
Import ListNotations.

Open Scope Q_scope.

Definition one := Const (Int 1).

(* y = y' + 1; output vectorize(y, 1); *)
Definition counter : program := {|
  definitions := [Some (Op (Ring Add) (Mem (Name O)) one)];
  outputs := [Vectorize 1 (Name O)];
  name_kind _ := IntKind;
  name_shape _ := [] |}.

Lemma counter_defines x e :
  definition counter x = Some e -> x = O /\ e = Op (Ring Add) (Mem (Name O)) one.
Proof. destruct x as [|[|x]]; now intros [= <-] || discriminate. Qed.

Lemma premises_can_hold :
  exists P Δ Ω, definition P O <> None /\ causal P /\ well_rated P Δ /\ kernel_accepts P Ω.
Proof.
  exists counter, (fun _ => 1), (fun _ => Ints any_int). split; [discriminate|]. split; [|split].
  - exists (fun _ => O). now intros x e y [-> ->]%counter_defines [].
  - split; [reflexivity|]. now intros x e [-> ->]%counter_defines.
  - now intros x e [-> ->]%counter_defines.
Qed.

Definition no_names : environment := fun _ _ _ => None.

(* vectorize(up(1, 2), 2) starts with [0 1]. *)
Lemma vectorize_type_as_printed :
  ~ forall P Δ Ω ρ n e t p v, (forall x, 0 < Δ x) -> well_formed P Δ (Vectorize n e) ->
      (forall t p v, 0 <= t -> meaning P Δ ρ e t p = Some v -> within (interval_of P Ω e) v) ->
      0 <= t -> meaning P Δ ρ (Vectorize n e) t p = Some v -> within (interval_of P Ω e) v.
Proof.
  intros H.
  enough (within (point (Int 1)) zero) as [W _] by now apply W.
  apply (H counter (fun _ => 1) (fun _ => point zero) no_names 2%positive (Up 2 one) 0 [0%Z]); try easy.
  intros t p v Ht. apply (Reduction.rules_bound counter (fun _ => 1)); easy.
Qed.

Lemma signal_type_as_printed :
  ~ forall P Δ Ω ρ c t v, meaning P Δ ρ (Const c) t [] = Some v -> within (interval_of P Ω (Const c)) v.
Proof.
  intros H. now destruct (H counter (fun _ => 1) (fun _ => point zero) no_names (Int 1) (-1) zero).
Qed.

(* The literal in y's definition holds y at rate 1. *)
Lemma scalability_as_printed :
  ~ forall P Δ n e D r, outputs P = [e] -> local_rate P e = Some (D, r) -> scalable D = true ->
      (0 < n)%Z -> rates_accepted P Δ -> rates_accepted P (fun x => n * Δ x)%Z.
Proof.
  intros H.
  destruct (H counter (fun _ => 1%Z) 2%Z (Vectorize 1 (Name O)) _ _ eq_refl eq_refl)
    as (_ & D & _); try reflexivity.
  - apply accepted_iff. split; [reflexivity|]. repeat constructor; now exists 1%Z.
  - now destruct (proj1 (has_iff _ _ _ _) (D O _ eq_refl)).
Qed.
