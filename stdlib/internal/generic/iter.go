package generic

import (
	"iter"

	"github.com/walkbook/walkbook/stdlib/internal/native"
)

func Iter_Pull[V any](seq iter.Seq[V]) (next func() (V, bool), stop func()) {
	var value V
	advance, stop := native.Pull(func(yield func() bool) {
		seq(func(v V) bool {
			value = v
			return yield()
		})
	})
	return func() (v V, ok bool) {
		if advance() {
			return value, true
		}
		return v, false
	}, stop
}

func Iter_Pull2[K, V any](seq iter.Seq2[K, V]) (next func() (K, V, bool), stop func()) {
	var key K
	var value V
	advance, stop := native.Pull(func(yield func() bool) {
		seq(func(k K, v V) bool {
			key, value = k, v
			return yield()
		})
	})
	return func() (k K, v V, ok bool) {
		if advance() {
			return key, value, true
		}
		return k, v, false
	}, stop
}
