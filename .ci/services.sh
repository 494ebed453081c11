# PostgreSQL and Redis for .ci/run: the local ones if they answer, else its own in a scratch folder.

database_url=${CI_DATABASE_URL:-postgres://$(id -un)@127.0.0.1/test}
redis_url=${CI_REDIS_URL:-redis://127.0.0.1:6379/0}
own_cluster=""
own_redis_pid=""

free_port() {
    .venv/bin/python -c 'import socket; print(socket.create_server(("127.0.0.1", 0)).getsockname()[1])'
}

postgresql_answers() {
    .venv/bin/python -c 'import psycopg, sys; psycopg.connect(sys.argv[1], connect_timeout=3)' \
        "$database_url" 2>/dev/null
}

redis_answers() {
    .venv/bin/python -c 'import redis, sys; redis.from_url(sys.argv[1], socket_timeout=3).ping()' \
        "$redis_url" 2>/dev/null
}

# PostgreSQL refuses to run as root.
pg_ctl_for_own_cluster() {
    local programs=(/usr/lib/postgresql/*/bin/pg_ctl) as_owner=()
    [ "$(id -u)" != 0 ] || as_owner=(runuser -u postgres --)
    (cd / && "${as_owner[@]}" "${programs[-1]}" --silent --pgdata "$own_cluster" "$@")
}

use_postgresql() {
    postgresql_answers && return
    compgen -G '/usr/lib/postgresql/*/bin/pg_ctl' >/dev/null || install_packages postgresql
    local port
    port=$(free_port)
    own_cluster=$1/postgresql
    mkdir "$own_cluster"
    chmod o+x "$1"
    [ "$(id -u)" != 0 ] || chown postgres "$own_cluster"
    pg_ctl_for_own_cluster initdb -o "--auth=trust --username=plugipay --encoding=UTF8 --no-locale"
    pg_ctl_for_own_cluster start --log "$own_cluster/log" -o "-h 127.0.0.1 -p $port -k $own_cluster -N 200"
    database_url=postgres://plugipay@127.0.0.1:$port/postgres
}

use_redis() {
    redis_answers && return
    command -v redis-server >/dev/null || install_packages redis-server
    local port
    port=$(free_port)
    redis-server --bind 127.0.0.1 --port "$port" --save "" --dir "$1" >"$1/redis.log" &
    own_redis_pid=$!
    redis_url=redis://127.0.0.1:$port/0
    for _ in {1..50}; do
        redis_answers && return
        sleep 0.1
    done
    fail "Redis did not start: $(cat "$1/redis.log")"
}

stop_services() {
    [ -z "$own_cluster" ] || pg_ctl_for_own_cluster stop --mode immediate || true
    [ -z "$own_redis_pid" ] || kill "$own_redis_pid" || true
}
