# `make` checks everything afresh, and needs only Coq or Rocq. Each file rests on those before it.
COQC ?= $(if $(shell command -v coqc || true),coqc,rocq compile)
# Rocq 9 deprecates spellings, such as "From Coq", whose replacements Coq 8 does not know.
CHECK = $(COQC) -noglob -w -deprecated -Q . Pathfence
LIBRARY := Distances Fences Layout Directions Distinct Rules Edges Grid Sweep Walk Cold Hot High Checker
CLOSED := Closed under the global context

.PHONY: theorem lemmas

# Coq accepts a proof that is left unfinished, and lists it as an assumption. So what it prints is checked too.
theorem: lemmas
	@echo "Checking Gadget.v"
	@$(CHECK) Gadget.v
	@echo "Checking Claim.v"
	@said=$$($(CHECK) Claim.v) && printf '%s\n' "$$said" && case "$$said" in \
	  *"Axioms:"*) false ;; *"$(CLOSED)") ;; *) false ;; \
	esac || { echo "FAILED: the claim is not proved, or its proof assumes something" >&2; exit 1; }

lemmas:
	@echo "Checking Statement.v, the library and Examples.v"
	@for name in Statement $(addprefix library/,$(LIBRARY)) Examples; do $(CHECK) $$name.v || exit 1; done
