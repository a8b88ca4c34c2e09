// Command jupyter measures Walkbook's server, on loopback.
//
//	go build -o walkbook . && go run ./tools/bench/jupyter compare   beside Jupyter Server with ipykernel
//	go build -o walkbook . && go run ./tools/bench/jupyter load      50 kernels, with dropped clients and killed kernels
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"

	"github.com/walkbook/walkbook/internal/jupyterclient"
)

func main() {
	log.SetFlags(0)
	binary := flag.String("walkbook", "./walkbook", "the program to measure")
	rounds := flag.Int("rounds", 5, "compare: kernels for each server")
	python := flag.String("python", "/usr/bin/python3", "a Python with jupyter_server and ipykernel")
	var l load
	flag.IntVar(&l.kernels, "kernels", 50, "load: kernels at once")
	flag.IntVar(&l.cells, "cells", 200, "load: cells for each kernel")
	flag.Uint64Var(&l.seed, "seed", 1, "load: the seed for drops and kills")
	flag.Parse()
	if flag.Arg(0) != "compare" && flag.Arg(0) != "load" {
		log.Fatal("usage: jupyter [flags] compare|load")
	}
	err := withWalkbook(*binary, func(ours jupyterclient.Server, dir string) error {
		if flag.Arg(0) == "compare" {
			return compare(ours, *python, dir, *rounds)
		}
		tally, err := l.run(ours)
		fmt.Println(tally)
		return err
	})
	if err != nil {
		log.Fatal(err)
	}
}

// withWalkbook calls f with a server on an empty folder.
func withWalkbook(binary string, f func(s jupyterclient.Server, dir string) error) error {
	dir, err := os.MkdirTemp("", "walkbook-bench")
	if err != nil {
		return err
	}
	cmd := exec.Command(binary, "serve", dir, "--port", "0", "--no-browser", "--max-kernels", "1000")
	s, err := jupyterclient.Launch(cmd)
	if err == nil {
		err = f(s, dir)
		stop(cmd)
	}
	return errors.Join(err, os.RemoveAll(dir))
}

func stop(cmd *exec.Cmd) {
	_, _ = cmd.Process.Kill(), cmd.Wait()
}
