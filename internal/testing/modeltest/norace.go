//go:build !race

package modeltest

// poolsKeepMemory reports whether a sync.Pool hands back what it was just given.
const poolsKeepMemory = true
