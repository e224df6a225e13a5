package main

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"os"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"lintel/internal/config"
	"lintel/internal/demo"
	"lintel/internal/web"
)

// stopTimeout is how long requests under way may take to finish.
const stopTimeout = 15 * time.Second

func serveCommand() *cobra.Command {
	var withDemo bool
	cmd := &cobra.Command{
		Use:     "serve",
		Short:   "Run the server",
		Example: "  lintel serve --demo\n  lintel serve --config /etc/lintel/config.yaml",
		Args:    takes(0),
		RunE:    func(cmd *cobra.Command, _ []string) error { return serve(cmd, withDemo) },
	}
	cmd.Flags().BoolVar(&withDemo, "demo", false, "also start an example app, on its own port; loopback only")
	return cmd
}

func serve(cmd *cobra.Command, withDemo bool) error {
	cfg, err := loadConfig(cmd)
	if err != nil {
		return err
	}
	setUpLog(cfg.Log)
	s := &server{terminal: cmd.OutOrStdout()}
	// The ports come first, so that a start which cannot succeed changes nothing.
	listeners := map[net.Listener]http.Handler{}
	listener, err := s.listen(cfg)
	if err != nil {
		return err
	}
	listeners[listener] = s
	greeting := "Lintel is running at " + cfg.Issuer.ID
	if withDemo {
		demoListener, demoURL, err := listenForDemo(cfg)
		if err != nil {
			return err
		}
		s.demo = demo.New(demoURL, cfg.Issuer)
		listeners[demoListener] = s.demo.Handler()
		greeting += demoGreeting(cfg, demoURL)
	}

	if s.instance, err = openInstance(cmd.Context(), cfg); err != nil {
		return err
	}
	if err = s.configure(cfg); err == nil {
		slog.Info("started", "version", buildVersion(), "issuer", cfg.Issuer.ID, "listen", listener.Addr().String())
		say(cmd, "%s", greeting)
		err = s.run(cmd.Context(), listeners)
	}
	return errors.Join(err, s.store.Close())
}

func setUpLog(settings config.Log) {
	options := &slog.HandlerOptions{Level: settings.Level}
	var handler slog.Handler = slog.NewTextHandler(os.Stderr, options)
	if settings.JSON {
		handler = slog.NewJSONHandler(os.Stderr, options)
	}
	slog.SetDefault(slog.New(handler))
}

func listenAt(key, address string) (net.Listener, error) {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("%w\nhint: stop the program that has the port, or change `%s` in the config", err, key)
	}
	return listener, nil
}

func (s *server) listen(cfg *config.Config) (net.Listener, error) {
	listener, err := listenAt("listen", cfg.Listen)
	if err != nil || cfg.Certificate == nil {
		return listener, err
	}
	return tls.NewListener(listener, &tls.Config{
		MinVersion:     tls.VersionTLS12,
		NextProtos:     []string{"h2", "http/1.1"},
		GetCertificate: func(*tls.ClientHelloInfo) (*tls.Certificate, error) { return s.site.Load().cfg.Certificate, nil },
	}), nil
}

// run serves until ctx ends or a listener fails.
func (s *server) run(ctx context.Context, listeners map[net.Listener]http.Handler) error {
	tasks, ctx := errgroup.WithContext(ctx)
	for listener, handler := range listeners {
		tasks.Go(func() error { return serveHTTP(ctx, listener, handler) })
	}
	for _, task := range []func(context.Context){s.deliver, s.maintain} {
		tasks.Go(func() error {
			task(ctx)
			return nil
		})
	}
	err := tasks.Wait()
	slog.Info("stopped")
	return err
}

func (s *server) deliver(ctx context.Context) { s.outbox.Run(ctx, s) }

func serveHTTP(ctx context.Context, listener net.Listener, handler http.Handler) error {
	httpServer := &http.Server{
		Handler:           handler,
		ReadHeaderTimeout: 10 * time.Second,
		ReadTimeout:       20 * time.Second,
		WriteTimeout:      60 * time.Second,
		IdleTimeout:       2 * time.Minute,
		MaxHeaderBytes:    web.MaxHeaders,
		ErrorLog:          slog.NewLogLogger(slog.Default().Handler(), slog.LevelDebug),
	}
	failed := make(chan error, 1)
	go func() { failed <- httpServer.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), stopTimeout)
	defer cancel()
	if err := httpServer.Shutdown(ctx); err != nil {
		slog.Warn("some requests did not finish in time", "waited", stopTimeout)
		return httpServer.Close()
	}
	return nil
}
