<?xml version="1.0" encoding="UTF-8"?>
<bids_offers xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="mint_sem.xsd">
  <market_submit application_type="DAM" trading_date="2006-11-16" gate_window="EA" participant_name="QWRT" user_name="QWRT" mode="NORMAL">
    <sem_gen_offer resource_name="XX1" resource_type="VAR_PR_MAKER_GEN" standing_flag="false" version_no="1.0">
      <identifier external_id="EXT_ID1" />
      <price_taker_detail>
        <nomination_profile start_int="1" end_hr="24" end_int="2" start_hr="1" value="100" />
        <decremental_price start_int="1" end_hr="24" end_int="2" start_hr="1" value="0" />
      </price_taker_detail>
    </sem_gen_offer>
    <sem_gen_offer resource_name="XX2" resource_type="VAR_PR_TAKER_GEN" standing_flag="false" version_no="1.0">
      <identifier external_id="EXT_ID2" />
      <price_taker_detail>
        <nomination_profile start_int="1" end_hr="24" end_int="2" start_hr="1" value="100" />
        <decremental_price start_int="1" end_hr="24" end_int="2" start_hr="1" value="0" />
      </price_taker_detail>
    </sem_gen_offer>
    <sem_gen_offer resource_name="XX3" resource_type="PRED_PR_MAKER_GEN" standing_flag="false" version_no="1.0">
      <identifier external_id="EXT_ID3" />
      <forecast start_hr="1" start_int="1" end_hr="24" end_int="2" maximum_mw="0" minimum_mw="0" minimum_output_mw="0" />
      <price_taker_detail>
        <pq_curve>
          <point price="10" quantity="10" />
          <point price="20" quantity="20" />
          <point price="30" quantity="30" />
        </pq_curve>
        <startup_cost hot="10" warm="20" cold="30" />
        <no_load_cost value="0" />
        <nomination_profile start_int="1" end_hr="24" end_int="2" start_hr="1" value="100" />
        <decremental_price start_int="1" end_hr="24" end_int="2" start_hr="1" value="0" />
      </price_taker_detail>
    </sem_gen_offer>
    <sem_gen_offer resource_name="XX4" resource_type="PRED_PR_TAKER_GEN" standing_flag="false" version_no="1.0">
      <identifier external_id="EXT_ID4" />
      <forecast start_hr="1" start_int="1" end_hr="24" end_int="2" maximum_mw="0" minimum_mw="0" minimum_output_mw="0" />
      <price_taker_detail>
        <pq_curve>
          <point price="10" quantity="10" />
          <point price="20" quantity="20" />
          <point price="30" quantity="30" />
        </pq_curve>
        <startup_cost hot="10" warm="20" cold="19" />
        <no_load_cost value="0" />
        <nomination_profile start_int="1" end_hr="24" end_int="2" start_hr="1" value="100" />
        <decremental_price start_int="1" end_hr="24" end_int="2" start_hr="1" value="0" />
      </price_taker_detail>
    </sem_gen_offer>
  </market_submit>
</bids_offers>
