# Copy this file to the root of an nbgrader course, or add its settings to the course's own.
c = get_config()

c.ClearSolutions.code_stub = {
    "python": "# YOUR CODE HERE\nraise NotImplementedError()",
    "typescript": "// YOUR CODE HERE\nthrow new Error('Not answered yet');",
}
