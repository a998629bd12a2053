"""The default search, `learn`. Start with `search.py`.

The modules here share one example. β is 1/2 and the reward is 16, so she accepts a step that looks like at most 8.

    s → v  1      v → u  1      u → w  2      w → a  4      a → t   8
                  v → w  4      u → y  2      w → z  0      z → t  10
                                              y → a  4

z is a dead end: she would give up there. If w is on her path, w → z must be fenced, which raises w's distance from 10
to 12. That raises v's from 14 to 15, and then s → v looks like 8.5. So only the path s, v, u, y, a, t works.
tests/solver/test_worked_example.py follows this through every module.
"""
