"""The command, for `python -m pathfence` and for the installed script."""

from pathfence._name_clashes import load

main = load("cli").main

if __name__ == "__main__":
    main(prog_name="pathfence")
