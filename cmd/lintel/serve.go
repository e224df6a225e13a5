package main

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"lintel/internal/config"
)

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
	// Until it is asked for, this signal would end the process.
	hangUps := make(chan os.Signal, 1)
	signal.Notify(hangUps, syscall.SIGHUP)
	cfg, err := loadConfig(cmd)
	if err != nil {
		return err
	}
	setUpLog(cfg.Log)

	// The ports come first, so that a start which cannot succeed changes nothing.
	s := &server{terminal: cmd.OutOrStdout()}
	listeners, err := s.listen(cfg, withDemo)
	if err != nil {
		return err
	}
	if s.instance, err = openInstance(cmd.Context(), cfg); err != nil {
		return err
	}
	if err = s.configure(cfg); err == nil {
		slog.Info("started", "version", buildVersion(), "issuer", cfg.Issuer.ID, "listen", cfg.Listen)
		say(cmd, "Lintel is running at %s", cfg.Issuer.ID)
		if withDemo {
			say(cmd, "%s", demoGreeting(cfg, s.demo.URL))
		}
		err = run(cmd.Context(), listeners, s.maintain,
			func(ctx context.Context) { s.outbox.Run(ctx, s) },
			func(ctx context.Context) { config.Watch(ctx, configPath(cmd), cfg, hangUps, s.configure) },
		)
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

// run serves, with the chores beside it, until ctx ends or a listener fails.
func run(ctx context.Context, listeners map[net.Listener]http.Handler, chores ...func(context.Context)) error {
	tasks, ctx := errgroup.WithContext(ctx)
	for listener, handler := range listeners {
		tasks.Go(func() error { return serveHTTP(ctx, listener, handler) })
	}
	for _, chore := range chores {
		tasks.Go(func() error {
			chore(ctx)
			return nil
		})
	}
	err := tasks.Wait()
	slog.Info("stopped")
	return err
}
