//go:build race

package modeltest

// poolsKeepMemory is false under the race detector, where a sync.Pool drops a quarter of what it is
// given, at random. A kernel that borrows its scratch space from one then allocates.
const poolsKeepMemory = false
