#include "plugins/batch/command/sessions.h"

#include <glib.h>

#include <algorithm>
#include <utility>

#include "common/base/error.h"

namespace strata::batch {

Sessions::Sessions(Installation installation, const Order& order, int timeout_seconds)
    : installation_(std::move(installation)), order_(order), timeout_seconds_(timeout_seconds) {}

int Sessions::most() {
  // Each also has a thread for every core.
  constexpr int kMostSessions = 4;
  return std::min(kMostSessions, static_cast<int>(g_get_num_processors()));
}

std::unique_ptr<Session> Sessions::launched() const {
  return std::make_unique<Session>(installation_, order_, timeout_seconds_);
}

std::unique_ptr<Session> Sessions::take() {
  if (std::unique_ptr<Session> session = take_spare(false)) return session;
  // Once may be bad luck.
  for (int attempt = 1;; ++attempt) {
    try {
      std::unique_ptr<Session> session = starting_ ? std::exchange(starting_, nullptr) : launched();
      session->await_start();
      return session;
    } catch (const Error& error) {
      if (attempt == 2) throw NoGimp{error.what()};
    }
  }
}

std::unique_ptr<Session> Sessions::take_spare(bool wanted) {
  if (starting_ && starting_->has_started()) idle_.push_back(std::exchange(starting_, nullptr));
  if (idle_.empty()) {
    if (wanted && !starting_) starting_ = launched();
    return {};
  }
  std::unique_ptr<Session> session = std::move(idle_.back());
  idle_.pop_back();
  return session;
}

void Sessions::give_back(std::unique_ptr<Session> session) {
  if (session->is_usable()) idle_.push_back(std::move(session));
}

void Sessions::close() {
  starting_.reset();
  for (const std::unique_ptr<Session>& session : idle_) session->close();
  idle_.clear();
}

}  // namespace strata::batch
