//go:build race

package algo_test

// racing is set under the race detector, which slows the searches twentyfold.
const racing = true
