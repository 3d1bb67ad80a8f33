// Package testing is the wing of code for tests: the conformance suite, test data and the API record. Its
// packages may import anything, and only tests import them.
package testing
