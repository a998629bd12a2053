(** Two small graphs, to show that "motivating" in Statement.v means what it should. Nothing here uses the checker. *)

From Coq Require Import List PeanoNat QArith Lqa Lia.
From Pathfence Require Import Statement Distances.
Import ListNotations.

Definition no_penalty (e : @edge nat) : Q := 0.

Lemma no_penalty_is_configuration : is_configuration no_penalty.
Proof. easy. Qed.

(** Go through the edges of a graph that is written out. *)
Ltac each_edge H := simpl in H; repeat destruct H as [<-|H]; try easy.

(** Find a path in a graph that is written out. *)
Ltac find_path G :=
  match goal with
  | |- path _ _ ?v ?v _ => apply no_edge
  | _ => let rec try_edges es := match es with
           | ?e :: ?rest => (refine (one_more G _ e _ _ _ _); [simpl; tauto|cbn [to]; find_path G]) || try_edges rest
           end in
         let es := eval simpl in (edges G) in try_edges es
  end.

(** These graphs have the nodes 0 to 5 or fewer, and each edge leads to a higher one. *)
Ltac show_task_graph G :=
  split;
  [exists (fun v => 5 - v)%nat; intros e H; each_edge H; simpl; lia
  |intros e e' H H'; each_edge H; each_edge H'
  |intros e H; each_edge H
  |intros v [->|[->|(e & H & [->| ->])]]; try each_edge H; simpl; do 2 eexists; split; find_path G].

(** * Alice

    In each of five weeks she does homework at the cost 1. In all but the last she could instead finish at once, by a
    presentation at the cost 3. Her bias is 1/3. *)

Definition alice : graph := Graph
  [Edge 0 1 1; Edge 1 2 1; Edge 2 3 1; Edge 3 4 1; Edge 4 5 1; Edge 0 5 3; Edge 1 5 3; Edge 2 5 3; Edge 3 5 3]%nat
  0%nat 5%nat.

Lemma alice_is_task_graph : is_task_graph alice.
Proof. show_task_graph alice. Qed.

Definition alice_distance (v : nat) : Q := nth v [3; 3; 3; 2; 1] 0.

Lemma alice_solved v : alice_distance v = bellman Nat.eq_dec alice no_penalty alice_distance v.
Proof. now do 7 (destruct v as [|v]; [easy|]). Qed.

Theorem alice_is_motivated_by_6 : motivating alice (1 # 3) no_penalty 6.
Proof.
  intros v R not_t. assert (In v [0; 1; 2; 3; 4; 5]%nat) as H.
  { destruct R as [|e zeta _ _ [H _]]; [|each_edge H]; simpl; tauto. }
  exists (Edge v (S v) 1). eexists. split; [easy|split].
  - apply (cheapest_look Nat.eq_dec _ alice_is_task_graph _ _ _ no_penalty_is_configuration alice_solved).
    + each_edge H; simpl; tauto.
    + intros e He. each_edge H; each_edge He.
  - each_edge H.
Qed.

Theorem alice_is_not_motivated_by_5 : ~ motivating alice (1 # 3) no_penalty 5.
Proof.
  intros M. destruct (she_goes_on Nat.eq_dec _ alice_is_task_graph _ _ _ no_penalty_is_configuration alice_solved
    _ _ M (starts _ _ _)) as (e & H & _ & L & _); [easy|]. each_edge H; now apply L.
Qed.

(** * A tie

    With the bias 1/2, both edges out of the source look like 2. By node 1 she arrives. At node 2 the only edge looks
    like 4, so for the reward 4 she gives up there. One bad way of breaking the tie is enough. *)

Definition tie : graph := Graph [Edge 0 1 1; Edge 1 3 2; Edge 0 2 0; Edge 2 3 4]%nat 0%nat 3%nat.

Lemma tie_is_task_graph : is_task_graph tie.
Proof. show_task_graph tie. Qed.

Definition tie_distance (v : nat) : Q := nth v [3; 2; 4] 0.

Lemma tie_solved v : tie_distance v = bellman Nat.eq_dec tie no_penalty tie_distance v.
Proof. now do 5 (destruct v as [|v]; [easy|]). Qed.

Lemma both_edges_look_cheapest e : In e (edges tie) -> from e = O ->
  exists zeta, looks_cheapest tie (1 # 2) no_penalty e zeta.
Proof.
  intros H start. eexists.
  apply (cheapest_look Nat.eq_dec _ tie_is_task_graph _ _ _ no_penalty_is_configuration tie_solved _ H).
  intros e' H'. each_edge H; each_edge H'.
Qed.

Theorem tie_is_not_motivating : ~ motivating tie (1 # 2) no_penalty 4.
Proof.
  intros M. destruct (both_edges_look_cheapest (Edge 0 2 0)%nat) as [zeta R]; [simpl; tauto|easy|].
  apply goes_on in R; [|constructor|easy].
  destruct (she_goes_on Nat.eq_dec _ tie_is_task_graph _ _ _ no_penalty_is_configuration tie_solved _ _ M R)
    as (e & H & _ & L & _); [easy|]. each_edge H; now apply L.
Qed.
