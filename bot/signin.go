package bot

import "context"

// Authenticator is an adapter through which users sign in, so that the bot can act with their rights.
type Authenticator interface {
	// UserToken returns the user's access token, or [ErrSignInNeeded].
	UserToken(ctx context.Context, user User) (string, error)
	// AskSignIn asks a user to sign in, for the reason given in plain text. Success brings an event
	// of [KindSignIn], possibly in another conversation.
	AskSignIn(ctx context.Context, in Ref, user User, reason string) error
	SignOut(ctx context.Context, user User) error
}

// OnSignIn handles a user's having signed in, after which [Turn.UserToken] works.
func (b *Bot) OnSignIn(h Handler, options ...RouteOption) {
	b.routes.add(string(KindSignIn), h, options)
}

// UserToken returns an access token with the rights of the turn's sender, or [ErrSignInNeeded].
func (t *Turn) UserToken(ctx context.Context) (string, error) {
	authenticator, err := t.authenticator(ctx)
	if err != nil {
		return "", err
	}
	return authenticator.UserToken(ctx, t.From)
}

// AskSignIn asks the turn's sender to sign in, for the reason given in plain text. It does not wait:
// store the turn's [Event], and pass it to [Turn.Resume] from [Bot.OnSignIn].
func (t *Turn) AskSignIn(ctx context.Context, reason string) error {
	authenticator, err := t.authenticator(ctx)
	if err != nil {
		return err
	}
	return authenticator.AskSignIn(ctx, t.Ref, t.From, reason)
}

// SignOut gives up the rights of the turn's sender, in every conversation.
func (t *Turn) SignOut(ctx context.Context) error {
	authenticator, err := t.authenticator(ctx)
	if err != nil {
		return err
	}
	return authenticator.SignOut(ctx, t.From)
}

func (t *Turn) authenticator(ctx context.Context) (Authenticator, error) {
	return adapterAs[Authenticator](ctx, t.bot, t.Ref, "sign users in")
}

// Resume gives an earlier event a second turn, with [Event.Resumed] set, at the end of its own
// conversation's line. It returns once that turn is safely queued. Resuming it again does nothing.
func (t *Turn) Resume(ctx context.Context, event Event) error {
	event.Resumed, event.Awaited = true, false
	_, err := t.bot.accept(ctx, event)
	return err
}
