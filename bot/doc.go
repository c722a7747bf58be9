// Package bot is a small framework for chat bots, made for Microsoft Teams.
//
// A [Bot] has routes. An [Adapter] turns what happens in a chat into an [Event], and the bot hands
// it to the matching [Handler] as a [Turn], through which the handler answers.
//
// The bot guarantees that:
//
//   - an event is acknowledged before its handler runs, so a handler may take its time;
//   - the turns of one conversation run in order, and different conversations in parallel;
//   - an event that is delivered twice is handled once;
//   - an error or a panic gives the user one plain line and the log the cause;
//   - with a [Journal], an acknowledged event is handled even if the process dies.
//
// Package bottest runs a bot in memory, and package card builds Adaptive Cards.
package bot
