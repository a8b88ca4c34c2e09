package host

import (
	"context"
	"fmt"
	"io"
	"log"
	"log/slog"
	"strconv"
	"strings"
	"sync/atomic"
	"time"
)

// loggers are a kernel's defaults for log and slog, linked as Go links them: slog writes through
// log until slog.SetDefault is called, and from then on log writes through slog.
type loggers struct {
	plain      *log.Logger
	structured atomic.Pointer[slog.Logger]
	level      slog.LevelVar // of what passes between the two
}

func (h *Host) defaultLoggers() *loggers {
	if h.loggers == nil {
		l := &loggers{plain: log.New(h.stderr, "", log.LstdFlags)}
		text := h.newTextHandler(toLog{l.plain}, &slog.HandlerOptions{Level: &l.level})
		l.structured.Store(slog.New(firstHandler{text}))
		h.loggers = l
	}
	return h.loggers
}

func (h *Host) log() symbols {
	std := h.defaultLoggers().plain
	own := h.methodsOf("log", func() any { return std })
	own["Default"] = func() *log.Logger { return std }
	for name, then := range map[string]func(text string){
		"Print": func(string) {},
		"Fatal": func(string) { h.exit(1) },
		"Panic": func(text string) { panic(text) },
	} {
		output := func(l *log.Logger, text string) {
			l.Print(text)
			then(text)
		}
		own[name] = func(a ...any) { output(std, h.Sprint(a...)) }
		own[name+"ln"] = func(a ...any) { output(std, fmt.Sprintln(h.printable(a)...)) }
		own[name+"f"] = func(format string, a ...any) { output(std, fmt.Sprintf(format, h.printableAs(format, a)...)) }
		own["Logger."+name] = func(l *log.Logger, a ...any) { output(l, h.Sprint(a...)) }
		own["Logger."+name+"ln"] = func(l *log.Logger, a ...any) { output(l, fmt.Sprintln(h.printable(a)...)) }
		own["Logger."+name+"f"] = func(l *log.Logger, format string, a ...any) {
			output(l, fmt.Sprintf(format, h.printableAs(format, a)...))
		}
	}
	return own
}

func (h *Host) slog() symbols {
	l := h.defaultLoggers()
	own := h.methodsOf("log/slog", func() any { return l.structured.Load() })
	own["Default"], own["SetDefault"], own["NewTextHandler"] = l.structured.Load, l.setDefault, h.newTextHandler
	own["SetLogLoggerLevel"] = func(level slog.Level) slog.Level {
		before := l.level.Level()
		l.level.Set(level)
		return before
	}
	return own
}

// newTextHandler is slog.NewTextHandler, which prints values with fmt and so must not meet a cycle.
func (h *Host) newTextHandler(w io.Writer, opts *slog.HandlerOptions) *slog.TextHandler {
	var own slog.HandlerOptions
	if opts != nil {
		own = *opts
	}
	replace := own.ReplaceAttr
	own.ReplaceAttr = func(groups []string, a slog.Attr) slog.Attr {
		if replace != nil {
			a = replace(groups, a)
		}
		if a.Value.Kind() == slog.KindAny {
			h.printable([]any{a.Value.Any()})
		}
		return a
	}
	return slog.NewTextHandler(w, &own)
}

func (l *loggers) setDefault(logger *slog.Logger) {
	l.structured.Store(logger)
	// The first handler writes to log, which must not write back to it.
	if _, isFirst := logger.Handler().(firstHandler); !isFirst {
		l.plain.SetOutput(toHandler{logger.Handler(), &l.level})
		l.plain.SetFlags(0) // the handler has its own time
	}
}

// toHandler makes a record of each line that log writes.
type toHandler struct {
	handler slog.Handler
	level   slog.Leveler
}

func (w toHandler) Write(line []byte) (int, error) {
	ctx, level := context.Background(), w.level.Level()
	if !w.handler.Enabled(ctx, level) {
		return 0, nil
	}
	return len(line), w.handler.Handle(ctx, slog.NewRecord(time.Now(), level, strings.TrimSuffix(string(line), "\n"), 0))
}

// firstHandler is the handler that slog starts with. Its TextHandler writes to a toLog.
type firstHandler struct{ slog.Handler }

func (h firstHandler) Handle(ctx context.Context, r slog.Record) error {
	r.Time = time.Time{} // so that it is left out: log has its own
	return h.Handler.Handle(ctx, r)
}

func (h firstHandler) WithAttrs(attrs []slog.Attr) slog.Handler {
	return firstHandler{h.Handler.WithAttrs(attrs)}
}

func (h firstHandler) WithGroup(name string) slog.Handler {
	return firstHandler{h.Handler.WithGroup(name)}
}

// toLog logs the line `level=INFO msg="no route" to=Oval` as `INFO no route to=Oval`.
type toLog struct{ logger *log.Logger }

func (w toLog) Write(line []byte) (int, error) {
	level, rest, _ := strings.Cut(strings.TrimPrefix(string(line), "level="), " msg=")
	if quoted, err := strconv.QuotedPrefix(rest); err == nil && rest[0] == '"' {
		message, _ := strconv.Unquote(quoted)
		rest = message + rest[len(quoted):]
	}
	return len(line), w.logger.Output(1, level+" "+strings.TrimSuffix(rest, "\n"))
}
