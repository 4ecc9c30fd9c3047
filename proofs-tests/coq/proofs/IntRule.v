(* The true result lies between the corners, and wrapping shifts all of them alike or gives up. *)
From Coq Require Import ZArith Lia List Bool.
From Mrsem Require Import Numbers Intervals.
Open Scope Z_scope.

Lemma wrap_spec z : int_min <= wrap z <= int_max /\ exists turns, z = wrap z + word * turns.
Proof.
  pose proof (Z.mod_pos_bound (z - int_min) word eq_refl). pose proof (Z.div_mod (z - int_min) word).
  assert (int_max = int_min + word - 1) by reflexivity. unfold wrap.
  split; [|exists ((z - int_min) / word)]; lia.
Qed.

Lemma wrap_is_int z : has_int any_int (wrap z).
Proof. exact (proj1 (wrap_spec z)). Qed.

Lemma same_turn l z : l <= z -> z - (l - wrap l) <= int_max -> wrap z = z - (l - wrap l).
Proof.
  destruct (wrap_spec l) as (Bl & a & El), (wrap_spec z) as (Bz & b & Ez).
  revert Bl El Bz Ez. generalize (wrap l) (wrap z). unfold int_min, int_max, word. lia.
Qed.

Lemma wrapped_sound l h z : l <= z <= h -> has_int (wrapped l h) (wrap z).
Proof.
  intros H. pose proof (same_turn l z) as Same. pose proof (wrap_is_int z) as Any. revert Same Any.
  unfold wrapped. generalize (wrap l) (wrap z). intros l' z' Same Any.
  destruct (_ || _); [|exact Any]. destruct (Z.leb_spec (h - (l - l')) int_max); [|exact Any].
  unfold has_int. simpl. lia.
Qed.

Lemma monotone_left o l x h b : l <= x <= h ->
  let f := on_integers o in Z.min (f l b) (f h b) <= f x b <= Z.max (f l b) (f h b).
Proof. destruct o; simpl; try lia. destruct (Z.le_ge_cases 0 b); nia. Qed.

Lemma monotone_right o l x h a : l <= x <= h ->
  let f := on_integers o in Z.min (f a l) (f a h) <= f a x <= Z.max (f a l) (f a h).
Proof. destruct o; simpl; try lia. destruct (Z.le_ge_cases 0 a); nia. Qed.

Lemma corners_sound o A B a b :
  has_int A a -> has_int B b -> has_int (corners o A B) (wrap (on_integers o a b)).
Proof.
  destruct A as [l h], B as [l' h']. intros Ha Hb. apply wrapped_sound.
  destruct (monotone_left o l a h b Ha), (monotone_right o l' b h' l Hb), (monotone_right o l' b h' h Hb).
  split; eapply Z.le_trans;
    [apply Z.min_le_compat; eassumption | eassumption | eassumption | now apply Z.max_le_compat].
Qed.

Lemma in_a_part A a : has_int A a -> exists part, In part (by_sign A) /\ has_int part a.
Proof.
  unfold by_sign, has_int. setoid_rewrite filter_In. setoid_rewrite Z.leb_le. intros H.
  destruct (Z.lt_ge_cases a 0); eexists; (split; [split|]);
    [left | | | right; left | | ]; try reflexivity; simpl; lia.
Qed.

Lemma in_join start parts part z :
  In part parts -> has_int part z -> has_int (fold_right join_ints start parts) z.
Proof.
  unfold has_int. induction parts as [|p parts IH]; simpl; [contradiction|].
  intros [->|H] Hz; [|specialize (IH H Hz)]; lia.
Qed.

Lemma int_rule_sound o A B a b :
  has_int A a -> has_int B b -> has_int (int_rule o A B) (wrap (on_integers o a b)).
Proof.
  intros (A' & HA & Ha)%in_a_part (B' & HB & Hb)%in_a_part.
  apply in_join with (part := corners o A' B'); [|now apply corners_sound].
  apply in_flat_map. exists A'. split; [assumption | now apply in_map].
Qed.
