package main

import (
	"testing"

	"github.com/walkbook/walkbook/internal/jupyterclient"
	"github.com/walkbook/walkbook/internal/testenv"
)

func TestSmallLoad(t *testing.T) {
	l := load{kernels: 5, cells: 60, seed: 1}
	err := withWalkbook(testenv.Binary(t), func(s jupyterclient.Server, _ string) error {
		tally, err := l.run(s)
		t.Log(tally)
		return err
	})
	if err != nil || l.drops.Load() == 0 || l.kills.Load() != 1 {
		t.Errorf("%d drops and %d kills: %v", l.drops.Load(), l.kills.Load(), err)
	}
}
