// Package release holds the tests of what a release promises: that its exported API
// only grows, and that the code in its manual compiles.
package release
