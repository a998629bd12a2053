# `make` checks everything afresh, and needs only Coq. Each file rests on those before it.
COQC ?= coqc
LIBRARY := Distances Fences Layout Directions Distinct Rules Edges Grid Sweep Walk Cold Hot High Checker

.PHONY: theorem lemmas

theorem: lemmas
	@echo "Checking Gadget.v"
	@$(COQC) -noglob -Q . Pathfence Gadget.v

lemmas:
	@echo "Checking Statement.v, the library and Examples.v"
	@for name in Statement $(addprefix library/,$(LIBRARY)) Examples; do $(COQC) -noglob -Q . Pathfence $$name.v || exit 1; done
