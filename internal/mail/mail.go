// Package mail hands a message to an SMTP server, or prints it where there is none.
package mail

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"strconv"
	"strings"

	gomail "github.com/wneessen/go-mail"

	"lintel/internal/address"
	"lintel/internal/config"
	"lintel/internal/opaque"
)

var (
	// ErrOff means that the config gives mail no safe way out.
	ErrOff = errors.New("mail is off; set mail.smtp in the config")
	// ErrNoSuchRecipient means that trying again would not help.
	ErrNoSuchRecipient = errors.New("the mail server refused the recipient")
)

// A Message is a rendered mail. Its JSON form waits in the outbox.
type Message struct {
	To      string `json:"to"`
	Subject string `json:"subject"`
	Text    string `json:"text"`
	HTML    string `json:"html"`
}

// Send delivers a message as the config says: by SMTP, or to the terminal.
func Send(ctx context.Context, cfg *config.Config, terminal io.Writer, message Message) error {
	switch {
	case !cfg.Mail.Enabled:
		return ErrOff
	case cfg.Mail.SMTP == nil:
		rule := strings.Repeat("-", 72)
		_, err := fmt.Fprintf(terminal, "\n%s\nTo: %s\nSubject: %s\n\n%s%s\n", rule, message.To, message.Subject, message.Text, rule)
		return err
	}
	composed, err := compose(cfg, message)
	if err != nil {
		return err
	}
	err = submit(ctx, cfg, composed)
	if blameFor(err) == onRecipient {
		return fmt.Errorf("%w: %w", ErrNoSuchRecipient, err)
	}
	return err
}

func compose(cfg *config.Config, message Message) (*gomail.Msg, error) {
	composed := gomail.NewMsg(gomail.WithNoDefaultUserAgent())
	if err := errors.Join(composed.From(cfg.Mail.From.String()), composed.To(message.To)); err != nil {
		return nil, err
	}
	composed.Subject(message.Subject)
	composed.SetMessageIDWithValue(opaque.ID() + "@" + address.Domain(cfg.Mail.From.Address))
	composed.SetGenHeader("Auto-Submitted", "auto-generated") // RFC 3834: no out-of-office replies.
	composed.SetBodyString(gomail.TypeTextPlain, message.Text)
	composed.AddAlternativeString(gomail.TypeTextHTML, message.HTML)
	return composed, nil
}

func submit(ctx context.Context, cfg *config.Config, composed *gomail.Msg) error {
	// go-mail heeds a context only while it dials, and leaves the connection
	// open if the greeting fails. Closing it from here mends both.
	ctx, hangUp := context.WithCancel(ctx)
	defer hangUp()
	server := cfg.Mail.SMTP
	tlsConfig := &tls.Config{ServerName: server.Host, MinVersion: tls.VersionTLS12, RootCAs: server.CA}
	dial := func(dialCtx context.Context, network, _ string) (net.Conn, error) {
		conn, err := new(net.Dialer).DialContext(dialCtx, network, net.JoinHostPort(server.Host, strconv.Itoa(server.Port)))
		if err != nil {
			return nil, err
		}
		context.AfterFunc(ctx, func() { _ = conn.Close() })
		if server.TLS == config.ImplicitTLS {
			return tls.Client(conn, tlsConfig), nil
		}
		return conn, nil
	}

	options := []gomail.Option{gomail.WithDialContextFunc(dial), gomail.WithTLSConfig(tlsConfig), gomail.WithHELO(helloName(cfg)), gomail.WithoutRset()}
	client, err := gomail.NewClient(server.Host, append(options, securityOptions(server)...)...)
	if err != nil {
		return err
	}
	session, err := client.DialToSMTPClientWithContext(ctx)
	if err != nil {
		return err
	}
	if err := client.SendWithSMTPClient(session, composed); err != nil {
		return err
	}
	_ = client.CloseWithSMTPClient(session) // The mail is accepted, however the server says goodbye.
	return nil
}

func securityOptions(server *config.SMTP) []gomail.Option {
	options := []gomail.Option{gomail.WithTLSPolicy(gomail.TLSMandatory)}
	if server.TLS != config.StartTLS {
		options[0] = gomail.WithTLSPolicy(gomail.NoTLS) // It governs STARTTLS alone.
	}
	if server.Username == "" {
		return options
	}
	// Servers often offer challenges that their password store cannot answer, so
	// under TLS the plain mechanisms come first.
	challenges := []gomail.SMTPAuthType{gomail.SMTPAuthSCRAMSHA256, gomail.SMTPAuthSCRAMSHA1, gomail.SMTPAuthCramMD5}
	mechanisms := append([]gomail.SMTPAuthType{gomail.SMTPAuthPlain, gomail.SMTPAuthLogin}, challenges...)
	if server.TLS == config.NoTLS {
		mechanisms = slices.Concat(challenges, []gomail.SMTPAuthType{gomail.SMTPAuthPlainNoEnc, gomail.SMTPAuthLoginNoEnc})
	}
	return append(options, gomail.WithOpportunisticSMTPAuth(mechanisms...), gomail.WithUsername(server.Username), gomail.WithPassword(server.Password))
}

// helloName is a full domain name, since strict servers hang up on any other.
func helloName(cfg *config.Config) string {
	for _, name := range []string{cfg.Issuer.Hostname, address.Domain(cfg.Mail.From.Address)} {
		if strings.Contains(name, ".") && net.ParseIP(name) == nil && !config.IsLoopback(name) {
			return name
		}
	}
	return "[127.0.0.1]"
}
