//go:build !amd64 || purego

package vec

var level = Plain
