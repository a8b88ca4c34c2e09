package cli

import (
	"errors"
	"log/slog"
	"os"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/walkbook/walkbook/internal/memory"
	"github.com/walkbook/walkbook/kernel"
	"github.com/walkbook/walkbook/kernel/internal/notebook/jupyter/zeromq"
)

func kernelCommand() *cobra.Command {
	var connectionFile string
	var limit memorySize
	cmd := &cobra.Command{
		Use:     "kernel --connection-file FILE",
		Short:   "Run one kernel for Jupyter, over ZeroMQ",
		Long:    `Run one kernel over ZeroMQ. Jupyter starts this for you, once you have run "walkbook install".`,
		Example: "  walkbook kernel --connection-file kernel-1234.json",
		// Some Jupyter programs pass their own arguments on to the kernel.
		FParseErrWhitelist: cobra.FParseErrWhitelist{UnknownFlags: true},
		RunE: func(cmd *cobra.Command, _ []string) error {
			if connectionFile == "" {
				return usageError(errors.New(`a kernel needs --connection-file; to use one from Jupyter, run "walkbook install"`))
			}
			memory.Limit(int64(limit))
			k, err := kernel.New(kernel.Options{Packages: packagesOf(cmd)})
			if err != nil {
				return err
			}
			s, err := zeromq.Listen(connectionFile, k, slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), nil)))
			if err != nil {
				return err
			}
			defer endPrograms()
			defer s.Close()
			if os.Getenv("JPY_PARENT_PID") != "" {
				go whenOrphaned(s.Stop)
			}
			s.InterruptOnSignal()
			s.Run()
			return nil
		},
	}
	cmd.Flags().StringVar(&connectionFile, "connection-file", "", "the `FILE` of ports and key that Jupyter wrote")
	cmd.Flags().Var(&limit, "memory-limit", memoryLimitUsage)
	return cmd
}

// whenOrphaned calls f once the process that started this one has ended. Windows does not tell.
func whenOrphaned(f func()) {
	for parent := os.Getppid(); os.Getppid() == parent; {
		time.Sleep(time.Second)
	}
	f()
}

const memoryLimitUsage = "stop a kernel that needs more memory than `SIZE`, such as 500M or 4G"

// A memorySize is a flag that holds a number of bytes.
type memorySize int64

var memoryPattern = regexp.MustCompile(`^(\d+(?:\.\d+)?) ?(?:([KMGT])I?)?B?$`)

func (m *memorySize) Set(text string) error {
	match := memoryPattern.FindStringSubmatch(strings.ToUpper(text))
	if match == nil {
		return errors.New("write a size such as 500M or 4G")
	}
	size, _ := strconv.ParseFloat(match[1], 64)
	if match[2] != "" {
		size *= float64(int64(1) << (10 * (1 + strings.Index("KMGT", match[2]))))
	}
	if size != 0 && size < 64<<20 || size > 1<<60 {
		return errors.New("a kernel needs at least 64M; write a size such as 500M or 4G")
	}
	*m = memorySize(size)
	return nil
}

func (m *memorySize) String() string { return strconv.FormatInt(int64(*m), 10) }
func (m *memorySize) Type() string   { return "size" }
