package account

import (
	"context"
	"strings"

	"lintel/internal/mail"
	"lintel/storage"
	"lintel/templates"
)

// mail queues a letter in the language of the account that it is about, or else in that of
// the request. With no user, that is the account which has the address, if one does.
// Where mail is off, a notice is simply not sent.
func (s *Service) mail(ctx context.Context, tx *storage.Tx, v Visitor, user *storage.User, letter templates.Letter) (err error) {
	if !s.Config.Mail.Enabled {
		return nil
	}
	if user == nil && len(s.Config.Languages) > 1 {
		if user, err = storage.Optional(tx.UserByEmail(ctx, letter.To)); err != nil {
			return err
		}
	}
	switch {
	case user != nil && s.Config.Languages.Match(user.Locale) != nil:
		letter.Language = user.Locale
	case v.Language != nil:
		letter.Language = v.Language().Tag
	}
	message, err := s.Renderer.Mail(letter)
	if err != nil {
		return err
	}
	return s.Outbox.QueueMail(ctx, tx, message)
}

func mailCounters(v Visitor, limit allowance, email string) counters {
	return counters{limit.of(email), mailsPerNetwork.of(v.Network())}
}

// sendMail runs a transaction that may mail an address. It is counted and timed
// the same whether or not anything is sent.
func (s *Service) sendMail(ctx context.Context, v Visitor, limit allowance, email string, send func(context.Context, *storage.Tx) error) error {
	if !s.Config.Mail.Enabled {
		return mail.ErrOff
	}
	return evenly(func() error {
		return s.Store.Write(ctx, func(ctx context.Context, tx *storage.Tx) error {
			if err := mailCounters(v, limit, email).settle(ctx, tx, true); err != nil {
				return err
			}
			if err := lockAddress(ctx, tx, email); err != nil {
				return err
			}
			return send(ctx, tx)
		})
	})
}

// announce audits an event about second factors, and mails the letter of that name.
func (s *Service) announce(ctx context.Context, tx *storage.Tx, v Visitor, user *storage.User, event, detail string) error {
	letter := templates.Letter{Name: strings.ReplaceAll(event, "_", "-"), To: user.Email, Link: s.Config.Issuer.URL(templates.Home), Detail: detail}
	if err := s.mail(ctx, tx, v, user, letter); err != nil {
		return err
	}
	return s.record(ctx, tx, v, event, user, detail)
}
