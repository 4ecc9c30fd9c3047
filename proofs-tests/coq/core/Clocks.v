(* Clocks: Orlarey, "On-demand computations in Faust". A stream is a signal by its ticks, from 0.
   Its type A may be a number, a vector or a tuple of those; `zero` is its value before time 0. *)
From Coq Require Import List Bool.

Definition stream (A : Type) := nat -> A.
Definition clock := stream bool.

Definition always : clock := fun _ => true.
Definition never : clock := fun _ => false.

(* h⋆(0), h⋆(1), ... as far as they are known at tick `now`. *)
Definition demands (h : clock) (now : nat) : list nat := filter h (seq 0 (S now)).

(* h+ *)
Definition count (h : clock) (t : nat) : nat := length (demands h t).

(* (y ↑ h) t = y(h+(t) - 1) *)
Definition hold {A} (zero : A) (y : stream A) (h : clock) : stream A := fun t =>
  match count h t with 0 => zero | S k => y k end.

(* (x ↓ h) k = x(h⋆(k)). Demand k may never come, so this is what is known at tick `now`: the
   samples k < h+(now). The others are zeros, which no causal processor reads. *)
Definition sample {A} (zero : A) (x : stream A) (h : clock) (now : nat) : stream A := fun k =>
  nth k (map x (demands h now)) zero.

(* h0 ⊗ h1 = h1 * (h0 ↑ h1) *)
Definition compose (h0 h1 : clock) : clock := fun t => h1 t && hold false h0 h1 t.
Infix "⊗" := compose (at level 40, left associativity).

Definition processor (A B : Type) := stream A -> stream B.

Definition reads_no_future {A B} (P : processor A B) :=
  forall x x' t, (forall u, u <= t -> x u = x' u) -> P x t = P x' t.

Definition ondemand {A B} (zero_in : A) (zero_out : B) (P : processor A B) (h : clock)
  : processor A B := fun x t => hold zero_out (P (sample zero_in x h t)) h t.

(* P : Q *)
Definition sequential {A B C} (P : processor A B) (Q : processor B C) : processor A C :=
  fun x => Q (P x).

(* P , Q *)
Definition parallel {A B C D} (P : processor A B) (Q : processor C D) : processor (A * C) (B * D) :=
  fun x t => (P (fun u => fst (x u)) t, Q (fun u => snd (x u)) t).

(* A processor whose clock is its first input, as in Faust. *)
Definition clock_as_input {A B} (P : clock -> processor A B) : processor (bool * A) B :=
  fun x => P (fun u => fst (x u)) (fun u => snd (x u)).
