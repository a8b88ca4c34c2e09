package cli

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/url"
	"os"
	"os/signal"
	"path"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/walkbook/walkbook/kernel/server"
)

const defaultPort = 8888

type serveFlags struct {
	server.Options
	ip, cert, key      string
	port               int
	noBrowser, verbose bool
}

func serveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "serve [DIR]",
		Short: "Serve a folder of notebooks to your browser and to Jupyter clients",
		Long: `Serve a folder of notebooks to your browser and to Jupyter clients, and print the URL.
Whoever has the URL's token can run code as you. Only this machine can connect, unless you give --ip.`,
		Example: `  walkbook serve studies
  walkbook serve --port 9000 --no-browser
  walkbook serve --ip 0.0.0.0 --tls-cert cert.pem --tls-key key.pem
  walkbook serve --base-url https://example.org/walkbook/     behind a proxy`,
		Args: cobra.MaximumNArgs(1),
	}
	makeServe(cmd)
	return cmd
}

// makeServe gives a command the flags and the work of "walkbook serve".
func makeServe(cmd *cobra.Command) {
	var f serveFlags
	flags := cmd.Flags()
	flags.IntVar(&f.port, "port", 0, "listen on port `N`; 0 is any free one (default: the first free one from 8888)")
	flags.StringVar(&f.Token, "token", "", "the `SECRET` that clients must give (default: $WALKBOOK_TOKEN, or a random one)")
	flags.BoolVar(&f.noBrowser, "no-browser", false, "print the URL without opening it")
	flags.StringVar(&f.ip, "ip", "127.0.0.1", "listen on this `ADDRESS`; any but loopback needs --tls-cert or --base-url")
	flags.StringVar(&f.cert, "tls-cert", "", "serve HTTPS with the certificate in this PEM `FILE`")
	flags.StringVar(&f.key, "tls-key", "", "the PEM `FILE` of the certificate's private key")
	flags.StringVar(&f.BaseURL, "base-url", "", "the public `URL`, or its path, behind a proxy")
	flags.StringSliceVar(&f.Hosts, "allow-host", nil, "also answer to this host `NAME`")
	flags.IntVar(&f.MaxKernels, "max-kernels", 64, "run at most `N` kernels at once")
	flags.Var((*memorySize)(&f.MemoryLimit), "memory-limit", memoryLimitUsage)
	flags.BoolVar(&f.verbose, "verbose", false, "log every request")
	cmd.MarkFlagsRequiredTogether("tls-cert", "tls-key")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		f.Packages = packagesOf(cmd)
		if len(args) > 0 {
			f.Dir = args[0]
		}
		if flags.Changed("token") && f.Token == "" {
			return usageError(errors.New("the token cannot be empty, since anyone could then run code as you; leave out --token for a random one"))
		}
		if f.MaxKernels < 1 {
			return usageError(errors.New("--max-kernels must be at least 1"))
		}
		f.Token = cmp.Or(f.Token, os.Getenv("WALKBOOK_TOKEN"))
		listener, err := f.listen(flags.Changed("port"))
		if err != nil {
			return err
		}
		defer func() { _ = listener.Close() }()
		return f.serve(cmd, listener)
	}
}

func (f *serveFlags) listen(portGiven bool) (net.Listener, error) {
	ip := net.ParseIP(strings.Replace(f.ip, "localhost", "127.0.0.1", 1))
	switch {
	case ip == nil:
		return nil, usageError(fmt.Errorf("--ip takes an address such as 127.0.0.1 or 0.0.0.0, not %q", f.ip))
	case f.port < 0 || f.port > 65535:
		return nil, usageError(fmt.Errorf("--port must be from 0 to 65535, not %d", f.port))
	case !ip.IsLoopback() && f.cert == "" && f.BaseURL == "":
		return nil, usageError(errors.New("--ip would send the token over the network in the clear: " +
			"add --tls-cert and --tls-key, or --base-url behind a proxy that has TLS, or use an SSH tunnel"))
	}
	on := func(port int) (net.Listener, error) {
		return net.Listen("tcp", net.JoinHostPort(ip.String(), strconv.Itoa(port)))
	}
	if !portGiven {
		for port := defaultPort; port < defaultPort+50; port++ {
			if listener, err := on(port); err == nil {
				return listener, nil
			}
		}
	}
	listener, err := on(f.port)
	if err != nil {
		return nil, fmt.Errorf("%w; choose another --port, or leave it out", err)
	}
	return listener, nil
}

// secure puts TLS on a listener, and lets the server answer to the certificate's names.
func (f *serveFlags) secure(listener net.Listener) (net.Listener, error) {
	pair, err := tls.LoadX509KeyPair(f.cert, f.key)
	if err != nil {
		return nil, fmt.Errorf("reading --tls-cert and --tls-key: %w", err)
	}
	f.Hosts = append(f.Hosts, pair.Leaf.DNSNames...)
	for _, ip := range pair.Leaf.IPAddresses {
		f.Hosts = append(f.Hosts, ip.String())
	}
	return tls.NewListener(listener, &tls.Config{Certificates: []tls.Certificate{pair}}), nil
}

func (f *serveFlags) serve(cmd *cobra.Command, listener net.Listener) (err error) {
	if f.cert != "" {
		if listener, err = f.secure(listener); err != nil {
			return err
		}
	}
	level := slog.LevelInfo
	if f.verbose {
		level = slog.LevelDebug
	}
	f.Log = slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), &slog.HandlerOptions{Level: level}))
	s, err := server.New(f.Options)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, s.Close()) }()

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	web := &http.Server{Handler: s, ReadHeaderTimeout: 20 * time.Second, IdleTimeout: 5 * time.Minute}
	web.ErrorLog = slog.NewLogLogger(f.Log.Handler(), slog.LevelInfo)
	address := f.address(listener.Addr().(*net.TCPAddr))
	dir, _ := filepath.Abs(f.Dir)
	cmd.PrintErrf("Walkbook is serving %s on %s. Press Ctrl-C to stop it. Open:\n", dir, listener.Addr())
	_, _ = fmt.Fprintln(cmd.OutOrStdout(), address+"?token="+url.QueryEscape(s.Token()))
	if !f.noBrowser {
		web.Handler = openBrowser(address, s)
	}
	failed := make(chan error, 1)
	go func() { failed <- web.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	stop() // a second Ctrl-C ends the process at once
	grace, cancel := context.WithTimeout(context.Background(), 3*time.Second)
	defer cancel()
	_ = web.Shutdown(grace) // lets a save finish; whatever is slower is cut off
	return nil
}

// address returns the URL to open, without the token.
func (f *serveFlags) address(local *net.TCPAddr) string {
	u, _ := url.Parse(f.BaseURL) // server.New has checked it
	u.Path, u.RawPath = strings.TrimSuffix(path.Clean("/"+u.Path), "/")+"/", ""
	if u.Host != "" {
		return u.String()
	}
	host := local.IP.String()
	if local.IP.IsUnspecified() {
		host = "localhost"
	}
	if !local.IP.IsLoopback() && len(f.Hosts) > 0 && !strings.HasPrefix(f.Hosts[0], "*") {
		host = f.Hosts[0]
	}
	u.Scheme, u.Host = "http", net.JoinHostPort(host, strconv.Itoa(local.Port))
	if f.cert != "" {
		u.Scheme = "https"
	}
	return u.String()
}
