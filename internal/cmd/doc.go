// Package cmd is the wing of programs that maintain the library: the generators of assembly and of sample
// data, and the speed command. They may import anything, and nothing imports them.
package cmd
