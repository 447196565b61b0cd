//go:build !amd64 || purego

package linalg

var updateRow = updateRowGeneric
