package host

import (
	"container/heap"
	"reflect"
	"sort"

	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

// These are the library's own sorts and heaps, with a quicker way to a cell's Less and Swap.

func (h *Host) sort() symbols {
	ofSlice := func(f func(any, func(i, j int) bool)) func(any, func(i, j int) bool) {
		return func(x any, less func(i, j int) bool) {
			h.Machine.ByLess(less, func(less func(i, j int) bool) { f(x, less) })
		}
	}
	ofData := func(f func(sort.Interface)) func(sort.Interface) {
		return func(data sort.Interface) {
			order := new(vm.Order)
			h.Machine.InOrder(order, data, func() { f(order) })
		}
	}
	return symbols{
		"Slice": ofSlice(sort.Slice), "SliceStable": ofSlice(sort.SliceStable),
		"Sort": ofData(sort.Sort), "Stable": ofData(sort.Stable),
	}
}

type sortFunc = func(slice, compare any, less func(i, j int) bool, isStable bool)

func (h *Host) quickened(sortBy sortFunc) sortFunc {
	return func(slice, compare any, less func(i, j int) bool, isStable bool) {
		h.Machine.ByComparison(reflect.ValueOf(slice), reflect.ValueOf(compare), less, func(less func(i, j int) bool) {
			sortBy(slice, compare, less, isStable)
		})
	}
}

type quickHeap struct {
	vm.Order
	elements heap.Interface
}

func (q *quickHeap) Push(x any) { q.elements.Push(x) }
func (q *quickHeap) Pop() any   { return q.elements.Pop() }

// heap leaves out Push, which makes too few calls to gain.
func (h *Host) heap() symbols {
	quickly := func(elements heap.Interface, use func(heap.Interface)) {
		q := &quickHeap{elements: elements}
		h.Machine.InOrder(&q.Order, elements, func() { use(q) })
	}
	return symbols{
		"Init": func(elements heap.Interface) { quickly(elements, heap.Init) },
		"Pop": func(elements heap.Interface) (top any) {
			quickly(elements, func(q heap.Interface) { top = heap.Pop(q) })
			return top
		},
	}
}
