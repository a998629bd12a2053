(** If a route's stops have distinct names, then no two visits are at the same node. *)

From Coq Require Import List PeanoNat QArith.
From Pathfence Require Import Statement Layout.
Import ListNotations.

Fixpoint stops_of (w : lane) : list stop :=
  match w with
  | Plain stops => stops
  | Loops before inner after_each between values after =>
      before ++ (stops_of inner ++ after_each) ++ between ++ (values ++ []) ++ after
  end.

Definition inside (p : place) (c : copy) : Prop := exists q, snd c = q ++ p.

Lemma inside_outer m p c : inside (m :: p) c -> inside p c.
Proof. intros [q H]. exists (q ++ [m]). now rewrite <- app_assoc. Qed.

Lemma same_mark m m' p c c' : inside (m :: p) c -> inside (m' :: p) c' -> snd c = snd c' -> m = m'.
Proof.
  intros [q ->] [q' ->] H. change (q ++ [m] ++ p = q' ++ [m'] ++ p) in H. rewrite !app_assoc in H.
  now apply app_inv_tail, app_inj_tail in H.
Qed.

Lemma NoDup_split {A} (xs ys : list A) : NoDup (xs ++ ys) -> NoDup xs /\ NoDup ys /\ forall a, In a xs -> ~ In a ys.
Proof.
  induction xs as [|x xs IH]; simpl; [auto using NoDup_nil|]. rewrite !NoDup_cons_iff, in_app_iff.
  intros [H (? & ? & ?)%IH]. intuition (subst; eauto).
Qed.

Lemma NoDup_map_inj {A B} (f : A -> B) items a b : NoDup (map f items) -> In a items -> In b items -> f a = f b ->
  a = b.
Proof.
  induction items as [|c rest IH]; [easy|]. intros [fresh N]%NoDup_cons_iff [<-|Ha] [<-|Hb] same; auto;
    destruct fresh; [rewrite same|rewrite <- same]; now apply in_map.
Qed.

(** The piece's visits are copies of these stops inside this place, and no two are at one node. *)
Definition tidy (stops : list stop) (p : place) (a : piece) : Prop := forall nx,
  laid (fun v => In (fst (here v)) stops /\ inside p (here v)) a nx /\
  (NoDup (map name stops) ->
   forall v v', In v (visits a nx) -> In v' (visits a nx) -> node_of (here v) = node_of (here v') -> v = v').

Lemma tidy_then xs ys p a b : tidy xs p a -> tidy ys p b -> tidy (xs ++ ys) p (a >> b).
Proof.
  intros Ha Hb nx. destruct (Ha (entry b nx)) as [La Ua], (Hb nx) as [Lb Ub]. split.
  - apply laid_then. split; [intros v []%La|intros v []%Lb]; auto with datatypes.
  - rewrite map_app. intros (Nx & Ny & apart)%NoDup_split v v' [H|H]%in_app_iff [H'|H']%in_app_iff same; auto;
      exfalso; injection same as same _.
    + apply (apart (name (fst (here v)))); [|rewrite same]; apply in_map; [now apply La|now apply Lb].
    + apply (apart (name (fst (here v)))); [rewrite same|]; apply in_map; [now apply La|now apply Lb].
Qed.

Lemma tidy_straight stops p ends : tidy stops p (straight stops p ends).
Proof.
  induction stops as [|x rest IH]; [easy|]. apply (tidy_then [x]); [|easy]. intros nx. split.
  - apply laid_single. split; [now left|now exists []].
  - now intros _ v v' [<-|[]] [<-|[]].
Qed.

(** Pieces under different marks share no node, whether they come in turn or lie side by side. *)
Lemma tidy_marked {A} (m : A -> mark) stops p items f whole :
  (forall a b, In a items -> In b items -> m a = m b -> a = b) -> (forall a, In a items ->
    tidy stops (m a :: p) (f a)) ->
  (forall nx, exists after, forall v, In v (visits whole nx) -> exists a, In a items /\
    In v (visits (f a) (after a))) ->
  tidy stops p whole.
Proof.
  intros marks each parts nx. destruct (parts nx) as [after part]. split.
  - intros v (a & Ha & [? ?%inside_outer]%(each a Ha))%part. auto.
  - intros N v v' (a & Ha & H)%part (b & Hb & H')%part same. assert (a = b) as <-.
    { apply marks; auto. apply (same_mark _ _ p (here v) (here v')); [eapply each..|now injection same]; eauto. }
    eapply each; eauto.
Qed.

Lemma visits_in_turn (rounds : list round) f nx : NoDup (map fst rounds) ->
  exists after, forall v, In v (visits (in_turn rounds f) nx) -> exists r, In r rounds /\ In v (visits (f r) (after r)).
Proof.
  induction rounds as [|r rest IH]; [now exists (fun _ => nx)|]. intros [fresh [after H]%IH]%NoDup_cons_iff.
  exists (fun r' => if Nat.eq_dec (fst r') (fst r) then entry (in_turn rest f) nx else after r').
  intros v [Hv|(r' & Hr & Hv)%H]%in_app_iff; [exists r|exists r']; (split; [simpl; auto|]);
    destruct Nat.eq_dec as [same|]; try easy.
  destruct fresh. rewrite <- same. now apply in_map.
Qed.

Lemma tidy_loop rounds lay xs ys p : proper rounds -> (forall l q, tidy xs q (lay l q)) ->
  tidy (xs ++ ys) p (in_turn rounds (one_round lay ys p)).
Proof.
  intros [_ differ _ _] lanes. apply (tidy_marked (fun r => Round (fst r)) _ _ rounds (one_round lay ys p)).
  - intros a b Ha Hb [=]. now apply (NoDup_map_inj fst rounds).
  - intros r _. apply tidy_then; [|apply tidy_straight].
    apply (tidy_marked (fun k => Lane (fst k) (snd k)) _ _ (snd r) (fun k => lay (snd k) (lane_place r k p))).
    + intros [] [] _ _ [= -> ->]. easy.
    + intros k _. apply lanes.
    + intros nx. exists (fun _ => nx). intros v. apply in_flat_map.
  - intros nx. now apply visits_in_turn.
Qed.

Theorem tidy_lane F w : is_3cnf F -> forall p ends, tidy (stops_of w) p (lay_out F w p ends).
Proof.
  intros H. induction w; intros p ends; [apply tidy_straight|].
  repeat (apply tidy_then; [auto using tidy_straight, tidy_loop, clause_rounds_proper, value_rounds_proper|]).
  apply tidy_straight.
Qed.
