//go:build !race

package algo_test

const racing = false
