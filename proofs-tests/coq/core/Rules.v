(* The typing rules of section 4.3 of the 2016 paper, but for their intervals (Intervals.v).
   The conclusions are shape_of and rate_of; these are the premises. *)
From Coq Require Import ZArith QArith List.
From Mrsem Require Import Numbers Signals.
Import ListNotations.

(* A condition holds of e and of all its parts. *)
Fixpoint everywhere (condition : expr -> Prop) (e : expr) : Prop :=
  condition e /\
  match e with
  | Const _ | Name _ => True
  | Mem e1 | Up _ e1 | Down _ e1 | Vectorize _ e1 | Serialize e1 => everywhere condition e1
  | Op _ e1 e2 | Delay e1 e2 | Concat e1 e2 | Index e1 e2 =>
      everywhere condition e1 /\ everywhere condition e2
  end.

Section Rules.
  Variable P : program.

  Definition shapes_fit (e : expr) : Prop :=
    match e with
    | Op _ e1 e2 => shape_of P e1 = shape_of P e2
    | Delay _ e2 => shape_of P e2 = []
    | Serialize e1 => shape_of P e1 <> []
    | Concat e1 e2 =>
        shape_of P e1 <> [] /\ shape_of P e2 <> [] /\ tl (shape_of P e1) = tl (shape_of P e2)
    | Index e1 e2 => shape_of P e1 <> [] /\ shape_of P e2 = []
    | _ => True
    end.

  Definition rates_fit (Δ : name -> Q) (e : expr) : Prop :=
    match e with
    | Op _ e1 e2 | Delay e1 e2 | Concat e1 e2 | Index e1 e2 => rate_of P Δ e1 == rate_of P Δ e2
    | _ => True
    end.

  (* Γ ⊢ E, with the names' rates taken on trust. *)
  Definition well_formed (Δ : name -> Q) (e : expr) :=
    everywhere shapes_fit e /\ everywhere (rates_fit Δ) e.

  (* Γ ⊢ D (Definition 41): the rule (Recursive) also types each definition. *)
  Definition well_rated (Δ : name -> Q) :=
    (forall x, 0 < Δ x) /\
    forall x e, definition P x = Some e ->
      well_formed Δ e /\ shape_of P e = name_shape P x /\ rate_of P Δ e == Δ x.

  (* ---- With whole rates only, as in section 5 ---- *)

  Definition rational (Δ : name -> Z) : name -> Q := fun x => inject_Z (Δ x).

  Definition has_whole_rate (Δ : name -> Z) (e : expr) (r : Z) :=
    everywhere (rates_fit (rational Δ)) e /\
    everywhere (fun part => exists n, rate_of P (rational Δ) part == inject_Z n) e /\
    rate_of P (rational Δ) e == inject_Z r.

  (* Definition 47. *)
  Definition rates_accepted (Δ : name -> Z) :=
    (forall x, 0 < Δ x)%Z /\
    (forall x e, definition P x = Some e -> has_whole_rate Δ e (Δ x)) /\
    (forall e, In e (outputs P) -> exists r, has_whole_rate Δ e r).
End Rules.
