// Package crudevol holds the types that the library's volatility models share.
package crudevol
