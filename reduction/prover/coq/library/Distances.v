(** In any task graph the distance exists, is unique, and can be had as a function.
    So "not motivating" never holds merely because nothing has a distance. *)

From Coq Require Import List PeanoNat QArith Lqa Lia Wf_nat.
From Pathfence Require Import Statement.
Import ListNotations.

(** The least of a list, or 0 if it is empty. *)
Fixpoint least (xs : list Q) : Q :=
  match xs with
  | [] => 0
  | [x] => x
  | x :: rest => if Qlt_le_dec x (least rest) then x else least rest
  end.

Lemma least_spec xs : xs <> [] -> In (least xs) xs /\ forall x, In x xs -> least xs <= x.
Proof.
  induction xs as [|x [|y rest] IH]; intros filled; [easy| |].
  - simpl. split; [auto|]. intros ? [<-|[]]. lra.
  - destruct IH as [member lowest]; [easy|]. set (ys := y :: rest) in *.
    change (least (x :: ys)) with (if Qlt_le_dec x (least ys) then x else least ys).
    destruct Qlt_le_dec; (split; [simpl; auto|]); intros z [<-|H]; try apply lowest in H; lra.
Qed.

Lemma least_of {A} (f : A -> Q) items a :
  In a items -> exists b, In b items /\ least (map f items) = f b /\ forall c, In c items -> f b <= f c.
Proof.
  intros H. destruct (least_spec (map f items)) as [member lowest]; [now destruct items|].
  apply in_map_iff in member as (b & same & Hb). exists b. rewrite same. auto using in_map.
Qed.

Section Distances.
  Context {node : Type} (same : forall v w : node, {v = w} + {v <> w}) (G : @graph node).

  Definition out (v : node) := filter (fun e => if same (from e) v then true else false) (edges G).

  Lemma in_out e v : In e (out v) <-> In e (edges G) /\ from e = v.
  Proof. unfold out. rewrite filter_In. destruct same; intuition congruence. Qed.

  Definition follows (w v : node) : Prop := In w (map to (out v)).

  (** A value for each node can be defined from the values of its successors. *)
  Lemma define_backward {A} (any : A) (rule : (node -> A) -> node -> A) :
    well_founded follows ->
    (forall f g v, (forall e, In e (out v) -> f (to e) = g (to e)) -> rule f v = rule g v) ->
    exists f, forall v, f v = rule f v.
  Proof.
    intros wf local.
    pose (body v (known : forall w, follows w v -> A) :=
      rule (fun w => match in_dec same w (map to (out v)) with left H => known w H | right _ => any end) v).
    exists (Fix wf _ body). intros v. rewrite Fix_eq.
    - apply local. intros e H. destruct in_dec as [|[]]; auto using in_map.
    - intros u f g H. apply local. intros e _. destruct in_dec; auto.
  Qed.

  Lemma rank_exists :
    well_founded follows -> exists rank : node -> nat, forall e, In e (edges G) -> (rank (to e) < rank (from e))%nat.
  Proof.
    intros wf.
    destruct (define_backward O (fun f v => S (list_max (map (fun e => f (to e)) (out v)))) wf) as [rank H].
    { intros f g v H. now rewrite (map_ext_in _ _ _ H). }
    exists rank. intros e He. rewrite (H (from e)). apply Nat.lt_succ_r.
    eapply Forall_forall with (P := fun n => (n <= _)%nat); [apply list_max_le, le_n|].
    apply (in_map (fun e => rank (to e))), in_out. auto.
  Qed.

  Hypothesis task_graph : is_task_graph G.

  Lemma follows_well_founded : well_founded follows.
  Proof.
    destruct (acyclic G task_graph) as [rank H]. apply (well_founded_lt_compat _ rank).
    intros w v (e & <- & [He <-]%in_out)%in_map_iff. auto.
  Qed.

  Lemma ends_are_nodes e : In e (edges G) -> is_node G (from e) /\ is_node G (to e).
  Proof. split; right; right; eauto. Qed.

  Lemma way_on v : is_node G v -> v <> target G -> exists e, In e (out v).
  Proof.
    intros H not_t. destruct (all_on_a_path G task_graph v H) as (_ & y & _ & P).
    destruct P; [easy|]. exists e. now apply in_out.
  Qed.

  (** Bellman's equations, which the rest of the library uses in place of paths. *)
  Definition bellman (penalty : edge -> Q) (D : node -> Q) (v : node) : Q :=
    if same v (target G) then 0 else least (map (fun e => price penalty e + D (to e)) (out v)).

  Lemma bellman_solvable penalty : exists D, forall v, D v = bellman penalty D v.
  Proof.
    apply (define_backward 0 _ follows_well_founded). intros f g v H. unfold bellman.
    destruct same; [easy|]. f_equal. apply map_ext_in. intros e He. now rewrite H.
  Qed.

  Section Solved.
    Variables (beta : Q) (penalty : @edge node -> Q) (D : node -> Q).
    Hypothesis configuration : is_configuration penalty.
    Hypothesis solved : forall v, D v = bellman penalty D v.

    Lemma at_target : D (target G) = 0.
    Proof. rewrite solved. unfold bellman. now destruct same. Qed.

    Lemma cheapest_edge v : is_node G v -> v <> target G ->
      exists e, In e (out v) /\ D v = price penalty e + D (to e) /\
                forall e', In e' (out v) -> D v <= price penalty e' + D (to e').
    Proof.
      intros H not_t. destruct (way_on v H not_t) as [e He]. rewrite (solved v). unfold bellman.
      destruct same; [easy|].
      destruct (least_of (fun e => price penalty e + D (to e)) _ _ He) as (b & Hb & -> & lowest). eauto.
    Qed.

    Lemma any_edge e : In e (edges G) -> from e <> target G -> D (from e) <= price penalty e + D (to e).
    Proof.
      intros H not_t. destruct (cheapest_edge (from e)) as (_ & _ & _ & lowest); [now apply ends_are_nodes|easy|].
      now apply lowest, in_out.
    Qed.

    Lemma price_not_negative e : In e (edges G) -> 0 <= price penalty e.
    Proof. intros H%(no_negative_cost G task_graph). pose proof (configuration e). unfold price. lra. Qed.

    Lemma D_is_distance v : is_node G v -> distance G penalty v (D v).
    Proof.
      intros H. split.
      - induction v as [v IH] using (well_founded_ind follows_well_founded).
        destruct (same v (target G)) as [->|not_t]; [rewrite at_target; constructor|].
        destruct (cheapest_edge v H not_t) as (e & He & -> & _). pose proof He as [He' <-]%in_out.
        constructor; [easy|]. apply IH; [now apply in_map|now apply ends_are_nodes].
      - clear H. intros x P. enough (D v <= x /\ 0 <= x) by easy. remember (target G) as t eqn:is_t in P.
        induction P as [|e w x He _ IH]; subst; [rewrite at_target; lra|].
        specialize (IH eq_refl). pose proof (price_not_negative e He).
        destruct (same (from e) (target G)) as [->|not_t]; [rewrite at_target|pose proof (any_edge e He not_t)]; lra.
    Qed.

    Definition look (e : edge) : Q := price penalty e + beta * D (to e).

    Lemma looks_look e : In e (edges G) -> looks G beta penalty e (look e).
    Proof. intros H. exists (D (to e)). split; [|easy]. now apply D_is_distance, ends_are_nodes. Qed.

    Lemma look_looks e eta : In e (edges G) -> looks G beta penalty e eta -> eta == look e.
    Proof.
      intros H (d & [P lowest] & ->). destruct (D_is_distance (to e)) as [P' lowest']; [now apply ends_are_nodes|].
      assert (d == D (to e)) as -> by (apply Qle_antisym; auto). easy.
    Qed.

    Lemma looks_cheapest_iff e zeta : looks_cheapest G beta penalty e zeta ->
      In e (edges G) /\ zeta == look e /\ forall e', In e' (out (from e)) -> look e <= look e'.
    Proof.
      intros (H & L%(look_looks _ _ H) & lowest). repeat split; auto.
      intros e' [H' start]%in_out. rewrite <- L. eauto using looks_look.
    Qed.

    Lemma cheapest_look e : In e (edges G) -> (forall e', In e' (out (from e)) -> look e <= look e') ->
      looks_cheapest G beta penalty e (look e).
    Proof.
      intros H lowest. repeat split; auto using looks_look.
      intros e' eta H' start ->%look_looks; [|easy]. now apply lowest, in_out.
    Qed.

    (** If the graph is motivating, then wherever she gets to, she bears an edge that looks cheapest. *)
    Lemma she_goes_on reward v : motivating G beta penalty reward -> reaches G beta penalty v -> v <> target G ->
      exists e, In e (out v) /\ reaches G beta penalty (to e) /\ look e <= beta * reward /\
                forall e', In e' (out v) -> look e <= look e'.
    Proof.
      intros M R not_t. destruct (M v R not_t) as (e & zeta & <- & C & bearable).
      destruct (looks_cheapest_iff _ _ C) as (H & L & lowest). exists e. rewrite in_out, <- L at 1.
      eauto 6 using goes_on.
    Qed.
  End Solved.

  Theorem distance_exists penalty v : is_configuration penalty -> is_node G v -> exists d, distance G penalty v d.
  Proof. intros C H. destruct (bellman_solvable penalty) as [D solved]. eauto using D_is_distance. Qed.

  Theorem distance_unique penalty v d d' : distance G penalty v d -> distance G penalty v d' -> d == d'.
  Proof. intros [P lowest] [P' lowest']. apply Qle_antisym; auto. Qed.
End Distances.

Lemma more_reward {node} (G : @graph node) beta penalty reward more :
  0 <= beta -> reward <= more -> motivating G beta penalty reward -> motivating G beta penalty more.
Proof.
  intros positive higher M v H not_t. destruct (M v H not_t) as (e & zeta & ? & ? & ?).
  exists e, zeta. now split; [|split; [|nra]].
Qed.
