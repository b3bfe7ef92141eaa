#!/usr/bin/env bash
# Checks against public networks and their reference values: make check-data DATA_DIR=FOLDER
data=$(cd "${1:?give the data folder}" && pwd)
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"

echo "telephone networks"
expect 0 chainflow solve "$data/metro/metro62.cfm" --set dimensioning=berry --json -o metro62
at_most "$(key objective)" 3074500
expect 0 chainflow verify "$data/metro/metro62.cfm" metro62 --set dimensioning=berry --gap 1e-6
for start in auto equal; do
    expect 0 chainflow solve "$data/sndlib/polska.cfm" --set dimensioning=berry --gap 1e-7 \
        --start $start --json
    at_most "$(key objective)" 32004
    expect 0 chainflow solve "$data/sndlib/polska.cfm" --gap 1e-7 --start $start
done

echo "telephone designs"
expect 0 chainflow design "$data/metro/metro24.cfm" --json
at_most "$(key objective)" 1057000
expect 0 chainflow design "$data/sndlib/polska.cfm" --effort 0.2 --holding-times 4000 --json -o polska
simulated=$(key mean_loss)
expect 0 chainflow evaluate polska/design.cfm --json
near "$(key mean_loss)" "$simulated" 0.5
expect 0 chainflow design "$data/mesh/mesh12.cfm" --choose-routes --reserve --json
at_most "$(key objective)" 353000
at_most "$(key overload_loss)" 0.07

echo "road networks: optima, and flows on the links whose cost rises"
while read -r name optimum settings; do
    expect 0 chainflow solve "$data/tntp/${name}_net.tntp" --gap 1e-12 --json -o road $settings
    near "$(key objective)" "$optimum" 1e-11
    expect 0 chainflow verify "$data/tntp/${name}_net.tntp" road --gap 1e-12 $settings
    # A flow is pinned only as tightly as its cost rises: the column marginal_toll is flow times slope.
    tail -n +2 "$data/tntp/${name}_flow.tntp" | awk '{ print $3 }' >published
    tail -n +2 road/links.csv | paste -d, published - | awk -F, '
        $8 > 1e-6 * $6 { rising++; if (($1 - $5) ^ 2 > (1e-4 * $1 + 1e-2) ^ 2) { print; wrong++ } }
        END { exit wrong > 0 || rising < 50 }' || fail "$name's flows are not the published ones"
done <<END
SiouxFalls 4231335.28710744
Anaheim 1286032.17109603
Barcelona 1265654.92203176
Winnipeg 827911.494629963
ChicagoSketch 17313018.7387477 --set toll_factor=0.02 --set distance_factor=0.04
END
expect 0 chainflow solve "$data/tntp/berlin-center_net.tntp" --gap 1e-12 --json
near "$(key objective)" 20817213.1986 1e-11
expect 0 chainflow solve "$data/gmns/Anaheim" --gap 1e-12 --json
near "$(key objective)" 1286032.17109603 1e-8
expect 3 chainflow solve "$data/tntp/munich_net.tntp"
holds stderr "(38% of all) have no route"

echo "congested and large road networks"
while read -r name scale optimum; do
    expect 0 chainflow solve "$data/tntp/${name}_net.tntp" --set demand_scale="$scale" --gap 1e-10 \
        --max-iterations 100 --json -o road --write-routes
    near "$(key objective)" "$optimum" 1e-9
    expect 0 chainflow verify "$data/tntp/${name}_net.tntp" road --set demand_scale="$scale" --gap 1e-10
done <<END
Winnipeg 4 19561341.4354
ChicagoSketch 4 265270916.370
Anaheim 5 65694055.3318
Hessen-Asym 1 107973179461.8
Terrassa-Asym 1 2994335615.7
END
expect 0 chainflow solve "$data/large/Philadelphia_net.tntp.gz" --gap 1e-8 --json
near "$(key objective)" 271631357.3 1e-9

echo "OMX files of other programs"
sioux=$data/tntp/SiouxFalls_net.tntp
expect 0 chainflow solve "$sioux" --demand "$data/omx/SiouxFalls.omx" --gap 1e-12 --json
near "$(key objective)" 4231335.28710744 1e-11
expect 2 chainflow check "$sioux" --demand "$data/omx/no_index.omx"
holds stderr "several matrices (m1, m2, m3,"
# The sums are NumPy's.
expect 0 chainflow check "$sioux" --demand "$data/omx/no_index.omx#m3" --json
near "$(key demand_read)" 140.88089356028885 1e-13
expect 2 chainflow check "$sioux" --demand "$data/omx/visum.omx#IVT"
holds stderr "the network has no zone '4071'"
expect 0 chainflow check "$data/tntp/ChicagoSketch_net.tntp" --demand "$data/omx/visum.omx#IVT" \
    --set omx_lookup=none --json
near "$(key demand_read)" 80373220971.34674 1e-13
expect 0 chainflow convert "$data/large/Philadelphia_net.tntp.gz" trips.omx
expect 0 chainflow check "$data/large/Philadelphia_net.tntp.gz" --demand trips.omx --json
near "$(key demand_read)" 18503872 0

echo "multicommodity networks: Kleinrock and linear optima"
while read -r name linear kleinrock; do
    expect 0 chainflow solve "$data/kleinrock/$name" --cost linear --gap 1e-7 --json -o flows
    near "$(key objective)" "$linear" 1e-6
    expect 0 chainflow verify "$data/kleinrock/$name" flows --cost linear
    [ -n "$kleinrock" ] || continue
    expect 0 chainflow solve "$data/kleinrock/$name" --gap 1e-8 --json
    near "$(key objective)" "$kleinrock" 1e-6
done <<END
planar30 44350624 40.566798
planar50 122199689 109.478641
planar100 231339581.854 226.29853
planar150 548087088.987
planar300 689979137.991
planar1000 3449610922.073
grid1 827319 66.400155
grid2 1705378 194.51189
grid4 3031695 171.33100
grid5 5049688.5 236.69934
grid9 82652982.047
grid12 577186503.577
grid15 3593521779.918
END

echo "topologies: their sizes, and NumPy's sums of their demands"
while read -r name links demands total options; do
    expect 0 chainflow check "$data/wan/$name" --json $options
    [ "$(key links) $(key demands)" = "$links $demands" ] || fail "$name has other sizes"
    near "$(key demand_read)" "$total" 1e-12
done <<END
Cogentco.graphml 490 38612 4870.61224489796 --set demand_model=gravity --set capacity=100
Uninett2010.graphml 202 5402 48320792079.2079 --set demand_model=gravity --set capacity=1e+09
UsCarrier.json 378 24806 34089.8628752887 --set demand_model=gravity
Kdl.json 1790 567762 1461274.5659515 --set demand_model=gravity
germany50.json 176 662 2365 --set capacity=100
END
expect 0 chainflow check "$data/wan/B4.json" --demand "$data/wan/B4-demands.csv" --set hour=t5 --json
near "$(key demand_read)" 25948.17418845 1e-12
expect 2 chainflow check "$data/wan/Uninett2010.graphml" --set demand_model=gravity
holds stderr "Uninett2010.graphml:1226: link '32-34' has no capacity"

echo "Netlib's linear programmes: verdicts, optima and their proofs"
while IFS=, read -r file optimum; do
    if [ "$optimum" = infeasible ]; then
        expect 3 chainflow solve "$data/$file" -o netlib
    else
        expect 0 chainflow solve "$data/$file" --json -o netlib
        near "$(key objective)" "$optimum" 1e-6
    fi
    expect 0 chainflow verify "$data/$file" netlib --gap 1e-6
done < <(grep ^netlib/ "$data/optima.csv" | tr -d '\r')

echo "Maros and Meszaros's quadratic programmes, whose published optima have five digits or more"
while IFS=, read -r file optimum; do
    expect 0 chainflow solve "$data/$file" --json -o qps
    [ "$(key status)" = optimal ] || fail "$file is not optimal"
    near "$(key objective)" "$optimum" 1e-5
    expect 0 chainflow verify "$data/$file" qps --gap 1e-6
done < <(grep ^qps/ "$data/optima.csv" | tr -d '\r')

echo "every file is read, or refused with its cause"
for file in "$data"/{tntp,sndlib,kleinrock,metro,gmns}/* "$data"/gmns/*/*.csv; do
    case $file in
    *_trips.*) expect 2 chainflow check "$file" && holds stderr "this is a trips file" ;;
    *_flow.tntp | *_node.tntp) expect 2 chainflow check "$file" && holds stderr "give the network file" ;;
    *.csv) expect 2 chainflow check "$file" && holds stderr "give the" ;;
    */Goldcoast* | */Sydney*) expect 2 chainflow check "$file" && holds stderr "give one with --demand" ;;
    */munich*) expect 0 chainflow check "$file" --set unreachable=skip ;;
    *) expect 0 chainflow check "$file" ;;
    esac
done
for name in abilene geant germany50 polska; do
    expect 0 chainflow convert "$data/sndlib/$name.txt" native.cfm
    expect 0 chainflow convert "$data/sndlib/$name.xml" xml.cfm
    cmp native.cfm xml.cfm || fail "$name differs between SNDlib's two formats"
done
