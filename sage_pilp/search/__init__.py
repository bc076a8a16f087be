"""The tree, nodes, goals and case splits that the engines share. Internal."""
