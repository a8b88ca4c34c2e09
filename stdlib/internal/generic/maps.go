package generic

import (
	"iter"

	"github.com/walkbook/walkbook/stdlib/internal/native"
)

func Maps_Equal[M1, M2 ~map[K]V, K, V comparable](m1 M1, m2 M2) bool {
	return Maps_EqualFunc(m1, m2, func(a, b V) bool { return a == b })
}

func Maps_EqualFunc[M1 ~map[K]V1, M2 ~map[K]V2, K comparable, V1, V2 any](m1 M1, m2 M2, eq func(V1, V2) bool) bool {
	same := len(m1) == len(m2)
	if same {
		for key, a := range m1 {
			b, found := m2[key]
			if same = found && eq(a, b); !same {
				break
			}
		}
	}
	return same
}

func Maps_Clone[M ~map[K]V, K comparable, V any](m M) M {
	var clone M
	if m != nil {
		clone = make(M, len(m))
		native.CopyMap(clone, m)
	}
	return clone
}

func Maps_Copy[M1 ~map[K]V, M2 ~map[K]V, K comparable, V any](dst M1, src M2) {
	if dst != nil {
		native.CopyMap(dst, src)
		return
	}
	Maps_Insert(dst, Maps_All(src)) // panics at the first entry
}

func Maps_DeleteFunc[M ~map[K]V, K comparable, V any](m M, del func(K, V) bool) {
	for key, value := range m {
		if del(key, value) {
			delete(m, key)
		}
	}
}

func Maps_All[Map ~map[K]V, K comparable, V any](m Map) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		for key, value := range m {
			if !yield(key, value) {
				break
			}
		}
	}
}

func Maps_Keys[Map ~map[K]V, K comparable, V any](m Map) iter.Seq[K] {
	return func(yield func(K) bool) {
		for key := range m {
			if !yield(key) {
				break
			}
		}
	}
}

func Maps_Values[Map ~map[K]V, K comparable, V any](m Map) iter.Seq[V] {
	return func(yield func(V) bool) {
		for _, value := range m {
			if !yield(value) {
				break
			}
		}
	}
}

func Maps_Insert[Map ~map[K]V, K comparable, V any](m Map, seq iter.Seq2[K, V]) {
	for key, value := range seq {
		m[key] = value
	}
}

func Maps_Collect[K comparable, V any](seq iter.Seq2[K, V]) map[K]V {
	all := map[K]V{}
	Maps_Insert(all, seq)
	return all
}
