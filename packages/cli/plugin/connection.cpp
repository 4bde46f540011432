#include "connection.h"
#include "llvm/Support/Errno.h"
#include <fcntl.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

using namespace llvm;

namespace spillway {
namespace {

/// A server may exit or be killed at any moment, and requests stand alone, so they are simply sent again.
constexpr int MaxAttempts = 3;

bool sendAll(int Socket, const void *Data, size_t Size) {
  for (const char *Next = static_cast<const char *>(Data); Size > 0;) {
    ssize_t Count = sys::RetryAfterSignal(-1, ::send, Socket, Next, Size, MSG_NOSIGNAL);
    if (Count <= 0)
      return false;
    Next += Count;
    Size -= Count;
  }
  return true;
}

bool receiveAll(int Socket, void *Data, size_t Size) {
  for (char *Next = static_cast<char *>(Data); Size > 0;) {
    ssize_t Count = sys::RetryAfterSignal(-1, ::recv, Socket, Next, Size, 0);
    if (Count <= 0)
      return false;
    Next += Count;
    Size -= Count;
  }
  return true;
}

bool roundTrip(int Socket, ArrayRef<int32_t> Request, std::vector<int32_t> &Reply) {
  uint32_t Size = Request.size() * sizeof(int32_t);
  if (!sendAll(Socket, &Size, sizeof Size) || !sendAll(Socket, Request.data(), Size) ||
      !receiveAll(Socket, &Size, sizeof Size))
    return false;
  Reply.resize(divideCeil(Size, sizeof(int32_t)));
  return receiveAll(Socket, Reply.data(), Size);
}

bool exitsWell(pid_t Process) {
  int Status = 0;
  // Where the caller ignores SIGCHLD there is no status, and the next step will tell.
  return sys::RetryAfterSignal(-1, ::waitpid, Process, &Status, 0) < 0 || Status == 0;
}

} // namespace

Expected<std::vector<int32_t>> Connection::exchange(ArrayRef<int32_t> Request) {
  std::vector<int32_t> Reply;
  for (int Attempt = 0; Attempt < MaxAttempts; ++Attempt) {
    if (Socket < 0)
      if (Error Failure = open())
        return std::move(Failure);
    if (Socket >= 0 && roundTrip(Socket, Request, Reply))
      return Reply;
    close();
  }
  return createStringError("the server went away without an answer, " + Twine(MaxAttempts) + " times in a row");
}

void Connection::close() {
  if (Socket >= 0)
    ::close(std::exchange(Socket, -1));
  if (Child != 0)
    exitsWell(std::exchange(Child, 0));
}

Error Connection::open() {
  if (SocketPath.empty())
    return startChild();
  if (connectToServer())
    return Error::success();
  if (Error Failure = startServer())
    return Failure;
  connectToServer();
  return Error::success();
}

bool Connection::connectToServer() {
  sockaddr_un Address{};
  Address.sun_family = AF_UNIX;
  SocketPath.copy(Address.sun_path, sizeof Address.sun_path - 1);
  Socket = ::socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
  ucred Peer{};
  socklen_t Size = sizeof Peer;
  // Whoever answers decides what code is emitted, so it must be this user.
  if (::connect(Socket, reinterpret_cast<sockaddr *>(&Address), sizeof Address) != 0 ||
      ::getsockopt(Socket, SOL_SOCKET, SO_PEERCRED, &Peer, &Size) != 0 || Peer.uid != ::geteuid())
    close();
  return Socket >= 0;
}

Error Connection::startServer() {
  int Nothing = ::open("/dev/null", O_RDWR | O_CLOEXEC);
  Expected<pid_t> Starter = spawn({"server", "start", "--socket", SocketPath}, Nothing);
  ::close(Nothing);
  if (!Starter)
    return Starter.takeError();
  if (exitsWell(*Starter))
    return Error::success();
  return createStringError("the server did not start on " + SocketPath + "; SPILLWAY_SERVER=off does without it");
}

Error Connection::startChild() {
  int Ends[2];
  if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, Ends) != 0)
    return createStringError("cannot make a socket pair: " + sys::StrError());
  Socket = Ends[0];
  Expected<pid_t> Started = spawn({"server", "run", "--stdio"}, Ends[1]);
  ::close(Ends[1]);
  if (!Started)
    return Started.takeError();
  Child = *Started;
  return Error::success();
}

Expected<pid_t> Connection::spawn(ArrayRef<std::string> Arguments, int Stdio) {
  if (Command.empty())
    return createStringError("no -spillway-command was given; `spillway flags` prints all that the plugin needs");
  std::vector<char *> Words;
  for (const std::string &Word : concat<const std::string>(Command, Arguments))
    Words.push_back(const_cast<char *>(Word.c_str()));
  Words.push_back(nullptr);
  posix_spawn_file_actions_t Actions;
  posix_spawn_file_actions_init(&Actions);
  posix_spawn_file_actions_adddup2(&Actions, Stdio, STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&Actions, Stdio, STDOUT_FILENO);
  pid_t Process = 0;
  int Failure = posix_spawnp(&Process, Words.front(), &Actions, nullptr, Words.data(), environ);
  posix_spawn_file_actions_destroy(&Actions);
  if (Failure != 0)
    return createStringError("cannot run " + Command.front() + ": " + sys::StrError(Failure));
  return Process;
}

} // namespace spillway
