package ma

// Knapsack lets the tests reach the fallback with few tasks.
var Knapsack = knapsack
