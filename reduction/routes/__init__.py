"""Routes: a gadget's shape as data, its rules, and the graph that it gives for a formula.

Read them in this order: `parts` is what users write, `outline` checks it, `copies` numbers and names the graph's nodes,
`edges` lists its edges, and `graph` puts those together.
"""
