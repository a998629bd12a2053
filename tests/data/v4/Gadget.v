(* pathfence-coq, version 2. Pathfence 0.4.0 wrote this for the gadget paper. *)

From Coq Require Import List QArith.
From Pathfence Require Import Statement Sweep Checker.
Import ListNotations.

Definition from_2 := [
  Stop 2 (* v *) (511 # 1000) [Shortcut 5 (16 # 25) []]].
Definition lane_1 := Plain from_2.

Definition from_1 := [
  Stop 1 (* s *) (0 # 1) []].
Definition from_3 := [
  Stop 3 (* u1 *) (511 # 1000) [];
  Stop 4 (* u2 *) (16 # 25) [Shortcut 9 (9 # 5) []]].
Definition from_5 := [
  Stop 5 (* w *) (511 # 1000) [Shortcut 9 (0 # 1) [(9 # 5)]]].
Definition from_6 := [
  Stop 6 (* u3 *) (511 # 1000) [];
  Stop 7 (* u4 *) (16 # 25) [];
  Stop 8 (* u5 *) (4 # 5) []].
Definition gadget := Route (Loops from_1 lane_1 [] from_3 from_5 from_6) (Stop 9 (* t *) (1 # 1) []).

Definition hints := Evidence 5000000000000000
  [[(Bound 2555000000000000 12200000000000000 12200000000000000, Bound 2555000000000000 12193749999999999 9000000000000000)]]
  [(Bound 2555000000000000 12200000000000000 0, Bound 2555000000000000 12195000000000001 0)].

Theorem gap : has_gap gadget (1 # 5) (3381 # 3125). (* the present bias, and the ratio *)
Proof. apply (check_sound _ _ _ hints). vm_compute. reflexivity. Qed.

Check gap.
Print Assumptions gap.
