#!/bin/bash
# The first process of a guest, whose root is the host's, read-only. Its kernel's command line sets the variables.
set -eu
: "${name:?}" "${address:?}" "${tools:?}"
export PATH=$tools/sbin:$tools/usr/sbin:$tools/usr/bin:/usr/sbin:/usr/bin TMPDIR=/run HOME=/run
export LD_LIBRARY_PATH=$tools/lib/x86_64-linux-gnu:$tools/usr/lib/x86_64-linux-gnu

mount -t proc proc /proc
mount -t sysfs sysfs /sys
mkdir /dev/shm
for folder in /run /var/lib /dev/shm; do mount -t tmpfs tmpfs $folder; done
mkdir -p /run/{lib,etc,work,nfs,rpcbind} /var/lib/nfs/{sm,sm.bak,v4recovery}
ln -s "$tools/usr/lib/uml/modules" /run/lib/modules
(exec -a modprobe "$tools/bin/kmod" --dirname /run --all overlay nfsv3 nfsv4 nfsd)
mount -t overlay -o lowerdir=/etc,upperdir=/run/etc,workdir=/run/work overlay /etc
printf '127.0.0.1 localhost\n10.77.0.1 server\n10.77.0.2 one\n10.77.0.3 two\n' >/etc/hosts
echo '_rpc:x:990:65534::/run/rpcbind:/bin/false' >>/etc/passwd
hostname "$name"
ip link set lo up
ip address add "$address/24" dev vec0
ip link set vec0 up

rpcbind
rpc.statd --no-notify
if [[ $name == server ]]; then
  mkfs.ext4 -q /dev/ubda
  mount /dev/ubda /run/nfs
  mount -t nfsd nfsd /proc/fs/nfsd
  echo 1048576 >/proc/fs/nfsd/max_block_size # A server with more memory would choose this size.
  touch /var/lib/nfs/etab
  exportfs -i -o rw,sync,no_root_squash,no_subtree_check,fsid=0 10.77.0.0/24:/run/nfs
  rpc.mountd
  rpc.nfsd --lease-time 15 --grace-time 10 4
fi

# Stands in for ssh, for the tests and for mpirun.
cat >/run/agent <<'END'
#!/bin/bash
echo "${*:2}" >"/dev/tcp/$1/514"
END
chmod +x /run/agent
exec socat -t 600 TCP-LISTEN:514,fork EXEC:bash,nofork,stderr
