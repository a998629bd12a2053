(** The edges out of each node of a route's graph, and why that graph is a task graph. *)

From Coq Require Import List PeanoNat QArith Lia Bool.
From Pathfence Require Import Statement Distances Layout Directions Distinct Rules.
Import ListNotations.

Definition same_node (v w : node) : {v = w} + {v <> w}.
Proof. repeat decide equality. Defined.

(** * A shortcut is its first edge, which leads to its mouth, and a tunnel of side nodes from there *)

Definition mouth (inner : nat -> node) (more : list Q) (finish : node) : node :=
  match more with [] => finish | _ => inner (length more) end.

Fixpoint tunnel (inner : nat -> node) (more : list Q) (finish : node) : list edge :=
  match more with
  | [] => []
  | c :: rest => Edge (inner (length more)) (mouth inner rest finish) c :: tunnel inner rest finish
  end.

Lemma trail_split inner more finish : forall start c,
  trail start inner c more finish = Edge start (mouth inner more finish) c :: tunnel inner more finish.
Proof. induction more as [|c' rest IH]; intros; simpl; now rewrite ?IH. Qed.

Lemma in_tunnel inner more finish e : In e (tunnel inner more finish) ->
  In (cost e) more /\ exists n, (n <= length more)%nat /\ from e = inner n.
Proof.
  induction more as [|c rest IH]; [easy|]. intros [<-|(? & n & ? & ?)%IH]; simpl; eauto 6.
Qed.

Lemma tunnel_one_way v k more finish e e' :
  In e (tunnel (side v k) more finish) -> In e' (tunnel (side v k) more finish) -> from e = from e' -> e = e'.
Proof.
  induction more as [|c rest IH]; [easy|]. intros [<-|H] [<-|H']; auto;
    [apply in_tunnel in H' as (_ & n & ? & ->)|apply in_tunnel in H as (_ & n & ? & ->)]; intros [=]; lia.
Qed.

Lemma named_spec n ends c : named n ends = Some c -> In c ends /\ name (fst c) = n.
Proof. now intros [? ?%Pos.eqb_eq]%find_some. Qed.

(** The visit's shortcut number k is c, and ends at m. *)
Definition jump (v : visit) (k : nat) (c : shortcut) (m : copy) : Prop :=
  In (k, c) (numbered (shortcuts (fst (here v)))) /\ named (ends_at c) (later v) = Some m.

Lemma jump_shortcut v k c m : jump v k c m -> In c (shortcuts (fst (here v))).
Proof. now intros [?%in_combine_r _]. Qed.

Lemma jump_unique v k c m c' m' : jump v k c m -> jump v k c' m' -> c = c' /\ m = m'.
Proof.
  intros [H N] [H' N']. injection (NoDup_map_inj fst _ _ _ (numbers_differ _) H H' eq_refl) as <-.
  split; congruence.
Qed.

Definition leap (v : visit) (k : nat) (c : shortcut) (m : copy) : edge :=
  Edge (node_of (here v)) (mouth (side v k) (more_costs c) (node_of m)) (first_cost c).

Inductive leaves (v : visit) : edge -> Prop :=
| by_step n : In n (next v) -> leaves v (step v n)
| by_shortcut k c m : jump v k c m -> leaves v (leap v k c m).

Lemma in_edges_of v e : In e (edges_of v) <->
  leaves v e \/ exists k c m, jump v k c m /\ In e (tunnel (side v k) (more_costs c) (node_of m)).
Proof.
  unfold edges_of, shortcut_edges. rewrite in_app_iff, in_map_iff, in_flat_map. split.
  - intros [(n & <- & H)|([k c] & H & He)]; [left; now constructor|]. simpl in He.
    destruct named as [m|] eqn:N; [|easy]. rewrite trail_split in He.
    destruct He as [<-|He]; [left; now apply (by_shortcut v k c m)|right; now exists k, c, m].
  - intros [[n H|k c m [H N]]|(k & c & m & [H N] & He)]; [eauto|..]; right; exists (k, c); simpl;
      rewrite N, trail_split; simpl; auto.
Qed.

Section Edges.
  Variables (R : route) (F : formula).
  Hypothesis three_cnf : is_3cnf F.
  Hypothesis law : lawful R.

  Let G := graph_of R F.
  Let t : copy := (last_stop R, []).
  Let visited (v : visit) := In v (all_visits R F).

  Lemma visited_stop v : visited v -> In (fst (here v)) (stops_of (way R)).
  Proof. intros H. now apply (tidy_lane F (way R) three_cnf [] [t] [t]) in H. Qed.

  Lemma same_visit v v' : visited v -> visited v' -> node_of (here v) = node_of (here v') -> v = v'.
  Proof.
    apply (tidy_lane F (way R) three_cnf [] [t] [t]). pose proof (names_differ R law) as N.
    unfold all_stops in N. rewrite map_app in N. now apply NoDup_split in N.
  Qed.

  Lemma visit_not_target v : visited v -> node_of (here v) <> target G.
  Proof.
    intros H%visited_stop [= same _]. pose proof (names_differ R law) as N. unfold all_stops in N.
    rewrite map_app in N. apply NoDup_split in N as (_ & _ & N). apply (N _ (in_map name _ _ H)). now left.
  Qed.

  Lemma in_graph e : In e (edges G) <-> exists v, visited v /\ In e (edges_of v).
  Proof. apply in_flat_map. Qed.

  Theorem out_of_visit v e : visited v -> In e (out same_node G (node_of (here v))) <-> leaves v e.
  Proof.
    intros H. rewrite in_out, in_graph. setoid_rewrite in_edges_of. split.
    - intros [(v' & H' & [L|(k & c & m & _ & (_ & n & _ & ->)%in_tunnel)]) start]; [|easy].
      rewrite <- (same_visit v' v); auto. now destruct L.
    - intros L. split; [eauto|now destruct L].
  Qed.

  Definition is_side (a : node) : Prop := match a with Side _ _ _ _ => True | _ => False end.

  Lemma side_one_way e e' : In e (edges G) -> In e' (edges G) -> is_side (from e) -> from e = from e' -> e = e'.
  Proof.
    intros (v & H & [[]|(k & c & m & J & T)]%in_edges_of)%in_graph; try easy.
    intros (v' & H' & [L|(k' & c' & m' & J' & T')]%in_edges_of)%in_graph S same; [rewrite same in S; now destruct L|].
    destruct (in_tunnel _ _ _ _ T) as (_ & n & _ & A), (in_tunnel _ _ _ _ T') as (_ & n' & _ & A').
    pose proof same as both. rewrite A, A' in both. injection both as N P <- _.
    assert (v = v') as <- by (apply same_visit; unfold node_of; congruence).
    destruct (jump_unique _ _ _ _ _ _ J J') as [<- <-]. eapply tunnel_one_way; eauto.
  Qed.

  (** From a, there is no choice until m, and the edges on the way have these costs. *)
  Inductive corridor (m : node) : node -> list Q -> Prop :=
  | corridor_end : corridor m m []
  | corridor_step e more : is_side (from e) -> (forall e', In e' (out same_node G (from e)) <-> e' = e) ->
      corridor m (to e) more -> corridor m (from e) (cost e :: more).

  Lemma tunnel_corridor v k more m :
    incl (tunnel (side v k) more m) (edges G) ->
    corridor m (mouth (side v k) more m) more /\
    forall e, In e (tunnel (side v k) more m) -> exists rest, corridor m (to e) rest /\
      corridor m (from e) (cost e :: rest).
  Proof.
    induction more as [|c rest IH]; [split; [constructor|easy]|]. intros [He [C others]%IH]%incl_cons_inv.
    assert (corridor m (mouth (side v k) (c :: rest) m) (c :: rest)).
    { apply (corridor_step m (Edge _ _ c)) with (3 := C); [easy|]. intros e'. rewrite in_out.
      split; [|now intros ->]. intros [H' same]. symmetry. now apply side_one_way. }
    split; [easy|]. intros e [<-|]; eauto.
  Qed.

  Lemma jump_tunnel v k c m : visited v -> jump v k c m ->
    incl (tunnel (side v k) (more_costs c) (node_of m)) (edges G).
  Proof. intros H J e T. apply in_graph. exists v. rewrite in_edges_of. eauto 7. Qed.

  Lemma jump_corridor v k c m : visited v -> jump v k c m -> corridor (node_of m) (to (leap v k c m)) (more_costs c).
  Proof. intros H J. now apply tunnel_corridor, jump_tunnel. Qed.

  (** * Induction from the target backward, and from the source forward *)

  Lemma has_step v : visited v -> exists n, In n (next v).
  Proof.
    intros H. apply (lane_leads_on F (way R) three_cnf [] [t] [t]) in H; [|easy].
    destruct (next v); simpl; [easy|eauto].
  Qed.

  Lemma visits_backward (P : copy -> Prop) : P t ->
    (forall v, visited v -> Forall P (next v) -> Forall P (later v) -> P (here v)) ->
    forall v, visited v -> settled P P v.
  Proof.
    intros Pt each. apply (backward_lane F P P (way R) [] [t]); auto.
    intros v H ? ?. split; now apply each.
  Qed.

  Lemma nodes_backward (P : node -> Prop) : P (target G) ->
    (forall a e, In e (out same_node G a) -> (forall e', In e' (out same_node G a) -> P (to e')) -> P a) ->
    forall e, In e (edges G) -> P (from e) /\ P (to e).
  Proof.
    intros Pt each. assert (through : forall m a more, corridor m a more -> P m -> P a).
    { induction 1 as [|e more _ only _ IH]; [easy|]. intros Pm. apply (each _ e); [now apply only|].
      intros e' ->%only. auto. }
    assert (ends : forall v k c m, jump v k c m -> Forall (fun c => P (node_of c)) (later v) -> P (node_of m)).
    { intros v k c m [_ [H _]%named_spec] L. rewrite Forall_forall in L. auto. }
    assert (heads : forall v e, visited v -> leaves v e -> Forall (fun c => P (node_of c)) (next v) ->
                                Forall (fun c => P (node_of c)) (later v) -> P (to e)).
    { intros v e H [n Hn|k c m J] N L; [rewrite Forall_forall in N; now apply N|eauto using jump_corridor]. }
    intros e (v & H & He%in_edges_of)%in_graph.
    destruct (visits_backward (fun c => P (node_of c)) Pt) with (2 := H) as (N & L & Pv & _).
    - intros u Hu N L. destruct (has_step u Hu) as [n Hn].
      apply (each _ (step u n)); [apply out_of_visit; auto using by_step|]. intros e' ?%out_of_visit; eauto.
    - destruct He as [He|(k & c & m & J & T)]; [split; [now destruct He|eauto]|].
      apply (tunnel_corridor _ _ _ _ (jump_tunnel _ _ _ _ H J)) in T as (rest & ? & ?). eauto 6.
  Qed.

  Lemma nodes_forward (P : node -> Prop) : P (source G) -> (forall e, In e (edges G) -> P (from e) -> P (to e)) ->
    P (target G) /\ forall e, In e (edges G) -> P (from e).
  Proof.
    intros Ps each. assert (onward : forall v e, visited v -> leaves v e -> P (node_of (here v)) -> P (to e)).
    { intros v e H [He <-]%(out_of_visit v e H)%in_out. auto. }
    destruct (forward_lane F (fun c => P (node_of c)) three_cnf (way R) [] [t] [t]) as [Pt%Forall_inv all].
    - intros v H Pv. apply Forall_forall. intros n Hn. now apply (onward v (step v n) H (by_step v n Hn)).
    - destruct (begins_at_s R law) as (s & is_1 & _ & ->). repeat constructor. unfold node_of. simpl. now rewrite is_1.
    - split; [easy|]. intros e (v & H & [[]|(k & c & m & J & T)]%in_edges_of)%in_graph; try now apply all.
      pose proof (onward v _ H (by_shortcut v k c m J) (all v H)) as Pm. pose proof (jump_tunnel _ _ _ _ H J) as I.
      simpl in Pm. induction (more_costs c) as [|q rest IH]; [easy|]. apply incl_cons_inv in I as [first%each I]; auto.
      destruct T as [<-|T]; auto.
  Qed.

  (** * The graph is a task graph *)

  Lemma next_stop v n : visited v -> In n (next v) -> In (fst n) (all_stops R).
  Proof.
    intros H. revert n. apply Forall_forall, (visits_backward (fun c => In (fst c) (all_stops R))); [| |easy].
    - apply in_elt.
    - intros u ?%visited_stop _ _. apply in_or_app. auto.
  Qed.

  Lemma no_double v e e' : visited v -> leaves v e -> leaves v e' -> to e = to e' -> e = e'.
  Proof.
    intros H. destruct (simple_lane F three_cnf (way R) (lanes_filled R law) _ [] [t] [t] (lanes_simple R law))
      with (2 := H) as (names & A & S); [intros c [<-|[]]; now left|].
    unfold stop_is_simple in S. rewrite forallb_forall in S.
    assert (one_edge : forall k c m n, jump v k c m -> to (leap v k c m) = node_of n ->
      In (k, c) (filter (fun k => direct (snd k)) (numbered (shortcuts (fst (here v))))) /\ ends_at c = name (fst n)).
    { intros k c m n [Hk [_ <-]%named_spec]. rewrite filter_In. unfold direct. simpl.
      destruct (more_costs c); [now intros [=]|easy]. }
    assert (no_step : forall k c m n, jump v k c m -> In n (next v) -> to (leap v k c m) <> node_of n).
    { intros k c m n J Hn [[N _]%S%andb_prop same]%(one_edge _ _ _ _ J). rewrite forallb_forall in N.
      specialize (N _ (A n Hn)). simpl in N. now rewrite same, Pos.eqb_refl in N. }
    intros [n Hn|k c m J] [n' Hn'|k' c' m' J'] same.
    - injection same as N P. unfold step, node_of. rewrite P.
      now rewrite (NoDup_map_inj name _ (fst n) (fst n') (names_differ R law)); eauto using next_stop.
    - now destruct (no_step _ _ _ _ J' Hn).
    - now destruct (no_step _ _ _ _ J Hn').
    - enough (k = k') as <- by now destruct (jump_unique _ _ _ _ _ _ J J') as [<- <-].
      destruct (more_costs c) eqn:M.
      + assert (E : to (leap v k c m) = node_of m) by (simpl; now rewrite M).
        destruct (one_edge _ _ _ m J E) as [[_ N]%S%andb_prop E1], (one_edge _ _ _ m J') as [I E2]; [congruence|].
        rewrite forallb_forall in N. specialize (N _ I). simpl in N.
        rewrite E1, E2, Pos.eqb_refl, orb_false_r in N. now apply Nat.eqb_eq.
      + simpl in same. rewrite M in same. destruct (more_costs c'); [easy|now injection same].
  Qed.

  Lemma out_of_target e : ~ In e (out same_node G (target G)).
  Proof.
    intros [(v & H & [L|(k & c & m & _ & (_ & n & _ & A)%in_tunnel)]%in_edges_of)%in_graph start]%in_out.
    - apply (visit_not_target v H). now destruct L.
    - now rewrite A in start.
  Qed.

  Lemma path_extended a e x : path G cost a (from e) x -> In e (edges G) -> exists y, path G cost a (to e) y.
  Proof.
    intros P H. remember (from e) as b eqn:E in P. induction P as [|e' w x He' _ IH]; subst.
    - eexists. apply one_more, no_edge. easy.
    - destruct IH as [y P]; [easy|]. eexists. apply one_more; eauto.
  Qed.

  Theorem graph_is_task_graph : is_task_graph G.
  Proof.
    split.
    - apply (rank_exists same_node). intros a. constructor. intros b (e & <- & [H _]%in_out)%in_map_iff.
      apply (nodes_backward (Acc (follows same_node G))); [| |easy].
      + constructor. now intros ? (? & _ & ?%out_of_target)%in_map_iff.
      + intros u _ _ all. constructor. intros ? (? & <- & ?)%in_map_iff. auto.
    - intros e e' He He' start. pose proof He as (v & H & [L|(k & c & m & _ & (_ & n & _ &
      A)%in_tunnel)]%in_edges_of)%in_graph.
      + apply (no_double v); auto. apply out_of_visit, in_out; [easy|]. rewrite <- start. now destruct L.
      + intros _. apply side_one_way; auto. now rewrite A.
    - assert (of_jump : forall v k c m q, visited v -> jump v k c m -> In q (first_cost c :: more_costs c) -> 0 <= q).
      { intros v k c m q H%visited_stop J%jump_shortcut Hq.
        apply (costs_not_negative R law (fst (here v))); [apply in_or_app; auto|]. right. apply in_flat_map. eauto. }
      intros e (v & H & [[n Hn|k c m J]|(k & c & m & J & [? _]%in_tunnel)]%in_edges_of)%in_graph.
      + apply (costs_not_negative R law (fst n)); [eauto using next_stop|now left].
      + apply (of_jump v k c m); simpl; auto.
      + apply (of_jump v k c m); simpl; auto.
    - destruct (nodes_forward (fun a => exists x, path G cost (source G) a x)) as [[x whole] from_s];
        [eauto using no_edge|intros e H [x P]; eauto using path_extended|].
      intros a [->|[->|(e & H & ends)]]; eauto using no_edge. destruct (from_s e H) as [y P].
      destruct (nodes_backward (fun a => exists x, path G cost a (target G) x)) with (3 := H) as [[? ?] [? ?]].
      + eauto using no_edge.
      + intros u e' He' all. destruct (all e' He'). apply in_out in He' as [? <-]. eauto using one_more.
      + destruct (path_extended _ _ _ P H), ends as [->| ->]; eauto.
  Qed.
End Edges.
