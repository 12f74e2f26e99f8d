# Starts or stops Redis and some one-thread silos on this machine's loopback.
#   local-cluster.ps1 start [SILOS]     local-cluster.ps1 stop
# CNM is the command, CNM_REDIS_PORT Redis's port, and CNM_CLUSTER_DIR the folder for state, logs and process ids.
param([Parameter(Mandatory)][ValidateSet('start', 'stop')][string]$Action, [int]$Silos = 2)
$ErrorActionPreference = 'Stop'
$cnm = $env:CNM ?? 'cnm'
$port = $env:CNM_REDIS_PORT ?? 6390
$folder = (New-Item -ItemType Directory -Force ($env:CNM_CLUSTER_DIR ?? 'out/cluster')).FullName

# An id is stored with its process's start time, so that one the system has reused is never stopped.
function Get-Launched($file) {
    $id, $ticks = Get-Content $file
    Get-Process -Id $id -ErrorAction Ignore | Where-Object { [Math]::Abs($_.StartTime.Ticks - [long]$ticks) -lt [TimeSpan]::TicksPerSecond }
}

function Stop-Cluster {
    foreach ($file in Get-ChildItem $folder -Filter *.process | Sort-Object Name -Descending) {
        Get-Launched $file | Stop-Process
        Remove-Item $file
    }
}

function Start-Member($name, $ready, $program, $arguments) {
    $logs = "$folder/$name.out", "$folder/$name.log"
    $process = Start-Process $program $arguments -WorkingDirectory $folder -RedirectStandardOutput $logs[0] -RedirectStandardError $logs[1] -NoNewWindow -PassThru
    $process.Id, $process.StartTime.Ticks | Set-Content "$folder/$name.process"
    while (-not (Select-String -Path $logs -Pattern $ready)) {
        if ($process.HasExited) {
            Stop-Cluster
            throw "$name did not start: $(Get-Content $logs)"
        }
        Start-Sleep -Milliseconds 100
    }
}

if ($Action -eq 'stop') {
    Stop-Cluster
    return
}
if ((Test-Path "$folder/redis.process") -and (Get-Launched "$folder/redis.process")) {
    throw "A cluster is running from $folder. Stop it first."
}
Start-Member redis 'Ready to accept' redis-server "--bind 127.0.0.1 --port $port --appendonly yes"
for ($silo = 1; $silo -le $Silos; $silo++) {
    Start-Member "silo-$silo" 'The silo is ready' (Get-Command $cnm).Source "silo --cluster 127.0.0.1:$port --threads 1"
}
"The cluster is ready: --cluster 127.0.0.1:$port"
