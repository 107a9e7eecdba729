operations: {}
