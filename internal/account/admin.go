package account

import (
	"context"
	"fmt"

	"lintel/internal/address"
	"lintel/internal/mail"
	"lintel/storage"
)

// A Profile is an account's details as an admin typed them.
type Profile struct {
	Email, Name, Username string
	Groups                []string
	Verified              bool
}

// User checks a profile, and returns it in normal form as a new account.
func (p Profile) User() (*storage.User, error) {
	user := &storage.User{Verified: p.Verified}
	var err error
	if user.Email, err = address.Normalize(p.Email); err != nil {
		return nil, fmt.Errorf("%.80q is %w", p.Email, err)
	}
	if user.Name, err = CleanName(p.Name); err != nil {
		return nil, fmt.Errorf("the name %w", err)
	}
	if user.Username, err = cleanUsername(p.Username); err != nil {
		return nil, fmt.Errorf("the username %w", err)
	}
	if user.Groups, err = cleanGroups(p.Groups); err != nil {
		return nil, fmt.Errorf("a group %w", err)
	}
	return user, nil
}

// Add makes an account. With no password, it mails an invitation to choose one.
func (s *Service) Add(ctx context.Context, profile Profile, typed string) (*storage.User, error) {
	user, err := profile.User()
	switch {
	case err != nil:
	case typed != "":
		user.PasswordHash, err = s.newPassword(ctx, typed, user.Email, user.Name)
	case !s.Config.Mail.Enabled:
		err = fmt.Errorf("no invitation can be sent, since %w, or give a password", mail.ErrOff)
	}
	if err != nil {
		return nil, err
	}
	return user, s.Store.Write(ctx, func(ctx context.Context, tx *storage.Tx) error {
		if err := lockAddress(ctx, tx, user.Email); err != nil {
			return err
		}
		if err := s.createUser(ctx, tx, Visitor{}, user, "admin"); err != nil || typed != "" {
			return err
		}
		return s.mailLink(ctx, tx, Visitor{}, invitationLink, storage.Link{Email: user.Email, UserID: user.ID})
	})
}
