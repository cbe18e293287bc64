// A team of ranks that share each step, with ghost values (after Heien et al. 2010, section 5.2).
//
// Every member runs the whole kernel on its own workspace, but only its own part of a split statement, after which it
// is sent what the others computed for it. All then hold the same values, and so take the same branches.
#include <stdlib.h>
#include <string.h>

#include "ranks.h"
#include "support.h"

// The columns of a row of the kernel's table of transfers. TO is -1 for all others, and BASE -1 for the workspace.
enum { FROM, TO, BASE, OFFSET, LENGTH, COLUMNS };
typedef const int Transfer[COLUMNS];

// One message: what one statement sends one way between this member and another.
typedef struct {
  int peer, count;
  bool inward;
  Transfer **transfers;
  size_t length;
  double *values;
} Route;

typedef struct {
  int count;
  Route *routes; // NULL until the statement first runs
} Routes;

// A message's tag names its statement. This one follows the last statement of a call.
#define TAG_END 0
#define TAG_OF(task) (1 + (task) % 32767)

// The kernel's: which member this rank is, and what it calls after its own part of statement `task`.
extern int cs_member;
extern void (*cs_exchange)(int task, Transfer *transfers, int count, double *workspace, double *const *args);

static MPI_Comm team;
static const Job *team_job;
static MPI_Request *team_requests;
static MPI_Status *team_statuses;
static Routes *statements, ends;
static int statement_count;
// Whether to go on, and then all that the host may have written in the leader's workspace.
static double *orders;
static size_t order_count;

static Route route_of(int peer, bool inward, Transfer *transfers, int count) {
  Route route = {peer, 0, inward, NULL, 0, NULL};
  int from = inward ? peer : cs_member, to = inward ? cs_member : peer;
  for (Transfer *at = transfers; count-- > 0; at++) {
    if ((*at)[FROM] != from || ((*at)[TO] != to && (*at)[TO] >= 0)) continue;
    route.transfers = reallocate(route.transfers, (size_t)route.count + 1, sizeof *route.transfers);
    route.transfers[route.count++] = at;
    route.length += (size_t)(*at)[LENGTH] * (size_t)cs_lanes;
  }
  route.values = ALLOCATE(double, route.length);
  return route;
}

// Without transfers, an empty message goes each way between all members.
static Routes routes_of(Transfer *transfers, int count) {
  Routes found = {0, ALLOCATE(Route, 2 * cs_members)};
  for (int i = 0; i < 2 * cs_members; i++) {
    Route route = route_of(i % cs_members, i < cs_members, transfers, count);
    if (route.peer != cs_member && (route.count > 0 || !transfers)) found.routes[found.count++] = route;
    else free(route.values);
  }
  return found;
}

static double *carry(double *packed, double *place, size_t length, bool inward) {
  double *to = inward ? place : packed, *from = inward ? packed : place;
  if (length == 1) *to = *from;
  else memcpy(to, from, length * sizeof(double));
  return packed + length;
}

static void carry_route(const Route *route, double *workspace, double *const *args) {
  double *packed = route->values;
  size_t lanes = (size_t)cs_lanes;
  for (int i = 0; i < route->count; i++) {
    const int *transfer = *route->transfers[i];
    double *base = transfer[BASE] < 0 ? workspace : args[transfer[BASE]];
    packed = carry(packed, base + transfer[OFFSET] * lanes, transfer[LENGTH] * lanes, route->inward);
  }
}

static void swap_values(const Routes *swap, int tag, double *workspace, double *const *args) {
  for (int i = 0; i < swap->count; i++) {
    const Route *route = &swap->routes[i];
    if (route->inward) {
      MPI_Irecv(route->values, (int)route->length, MPI_DOUBLE, route->peer, MPI_ANY_TAG, team, &team_requests[i]);
      continue;
    }
    carry_route(route, workspace, args);
    MPI_Isend(route->values, (int)route->length, MPI_DOUBLE, route->peer, tag, team, &team_requests[i]);
  }
  await_all(swap->count, team_requests, team_statuses);
  for (int i = 0; i < swap->count && swap->routes[i].inward; i++) {
    if (team_statuses[i].MPI_TAG != tag) {
      die(FAILED, "Give a team nodes of one kind, with one maths library.", "the ranks of a team are out of step");
    }
    carry_route(&swap->routes[i], workspace, args);
  }
}

static void exchange_ghosts(int task, Transfer *transfers, int count, double *workspace, double *const *args) {
  if (task >= statement_count) statements = reallocate(statements, (size_t)task + 1, sizeof *statements);
  while (task >= statement_count) statements[statement_count++] = (Routes){0, NULL};
  if (!statements[task].routes) statements[task] = routes_of(transfers, count);
  swap_values(&statements[task], TAG_OF(task), workspace, args);
}

void form_team(const Job *job) {
  if (cs_members == 1) return;
  cs_member = own_rank % cs_members;
  MPI_Comm_split(MPI_COMM_WORLD, own_rank / cs_members, cs_member, &team);
  cs_exchange = exchange_ghosts;
  team_job = job;
  team_requests = ALLOCATE(MPI_Request, 2 * cs_members);
  team_statuses = ALLOCATE(MPI_Status, 2 * cs_members);
  ends = routes_of(NULL, 0);
  order_count = 1 + (FIELD_COUNT + job->input_count + (size_t)job->settings[FIELD_COLUMN_COUNT]) * (size_t)cs_lanes;
  orders = memset(ALLOCATE(double, order_count), 0, order_count * sizeof(double));
}

static void carry_orders(double *workspace) {
  size_t lanes = (size_t)cs_lanes;
  bool inward = cs_member > 0;
  double *packed = carry(orders + 1, workspace, FIELD_COUNT * lanes, inward);
  packed = carry(packed, workspace + team_job->inputs_at * lanes, team_job->input_count * lanes, inward);
  carry(packed, workspace + team_job->columns_at * lanes, (size_t)team_job->settings[FIELD_COLUMN_COUNT] * lanes, inward);
}

// The leader's `going` holds for all.
static bool share_orders(bool going) {
  orders[0] = going;
  MPI_Ibcast(orders, (int)order_count, MPI_DOUBLE, 0, team, team_requests);
  await_all(1, team_requests, MPI_STATUSES_IGNORE);
  return orders[0] != 0;
}

// A member that has taken another branch meets the wrong tag, and does not wait for ever.
static void advance_in_step(double *workspace) {
  cs_advance(workspace);
  if (cs_members > 1) swap_values(&ends, TAG_END, workspace, NULL);
}

void advance_team(double *workspace) {
  if (cs_members > 1) {
    carry_orders(workspace);
    share_orders(true);
  }
  advance_in_step(workspace);
}

void dismiss_team(void) {
  if (cs_members > 1) share_orders(false);
}

void follow_leader(void) {
  void *memory;
  double *workspace = new_workspace(&memory);
  while (share_orders(false)) {
    carry_orders(workspace);
    advance_in_step(workspace);
  }
  free(memory);
}
